import { writeTable } from "../formats/text/table.js";
import { pointAt } from "../geometry/vector.js";
import { layerThicknesses, measureSurface, tissueVolume } from "../head/measure.js";
import { isFlagged } from "../head/placing/reliability.js";
import { maximum, median, quantile } from "../math/statistics.js";
import { principalValues, type Conductivity } from "../model/conductivity.js";
import { OUTSIDE, type Head } from "../model/head.js";
import type { Model } from "../model/model.js";
import type { Electrode } from "../model/sensor.js";
import type { PlacedSources } from "../model/sources.js";
import { inMm, inPercent, placeInMm } from "../units.js";
import { alignedColumns, counted, listed } from "../words.js";

/** A head merged from tetrahedra may have thousands of tissues. */
const MOST_ROWS = 30;

const rounded = (value: number): number => Number(value.toPrecision(3));

function table(headings: readonly string[], rows: readonly string[][]): string {
  if (rows.length === 0) return "";
  const more = rows.length > MOST_ROWS ? `\n… and ${rows.length - MOST_ROWS} more` : "";
  return alignedColumns([headings, ...rows.slice(0, MOST_ROWS)]) + more;
}

function describeConductivity(conductivity: Conductivity): string {
  if (conductivity.kind === "shell")
    return `${rounded(conductivity.radial)} radial, ${rounded(conductivity.tangential)} tangential`;
  const values = principalValues(conductivity).map(rounded);
  return conductivity.kind === "tensor" ? `tensor: ${values.join(", ")}` : String(values[0] ?? 0);
}

function describeHead(head: Head): string[] {
  const name = (tissue: number): string => head.tissues[tissue].name;
  const tissues = head.tissues.flatMap(({ conductivity }, tissue) =>
    tissue === OUTSIDE
      ? []
      : [[name(tissue), describeConductivity(conductivity), `${rounded(1e6 * tissueVolume(head, tissue))} cm³`]],
  );
  const surfaces = head.surfaces.map((surface) => {
    const { vertices, triangles, medianEdge } = measureSurface(head, surface);
    return [surface.name, name(surface.inside), name(surface.outside), `${vertices}`, `${triangles}`, inMm(medianEdge)];
  });
  const layers = layerThicknesses(head).map((layer) => [
    name(layer.tissue),
    listed(layer.between.map(name)),
    inMm(layer.median),
    `${inMm(layer.least)} at ${placeInMm(layer.thinnestAt)}`,
  ]);
  return [
    table(["Tissue", "S/m", "Volume"], tissues),
    table(["Surface", "Inside", "Outside", "Vertices", "Triangles", "Median edge"], surfaces),
    table(["Layer", "Between", "Median thickness", "Thinnest"], layers),
  ];
}

function describeElectrodes(electrodes: readonly Electrode[]): string {
  const implanted = electrodes.filter((electrode) => electrode.implanted).length;
  const moves = electrodes.map(({ name, displacement }) => `${name} ${(1e3 * displacement).toFixed(1)}`);
  const width = maximum(moves.map((move) => move.length)) + 3;
  const perLine = Math.max(1, Math.floor(100 / width));
  const lines = Array.from({ length: Math.ceil(moves.length / perLine) }, (_, line) =>
    moves
      .slice(line * perLine, (line + 1) * perLine)
      .map((move) => move.padEnd(width))
      .join("")
      .trimEnd(),
  );
  const kinds = implanted > 0 ? `, ${implanted} of them implanted` : "";
  return [`${counted(electrodes.length, "electrode")}${kinds}. Displacement by projection, in mm:`, ...lines].join(
    "\n",
  );
}

function describeSources({ clearances, expectedErrors }: PlacedSources): string {
  return (
    `${counted(clearances.length, "source")}, at least ${inMm(quantile(clearances, 0))} from every surface. ` +
    `Expected error: ${inPercent(median(expectedErrors))} at the median, ${inPercent(maximum(expectedErrors))} at worst; ` +
    `${expectedErrors.filter(isFlagged).length} flagged.`
  );
}

/** What a person should see of a model, or of as much of it as could be loaded. */
export function describeModel({ head, electrodes, sources }: Partial<Model>): string {
  const parts = [
    head && describeHead(head),
    electrodes && describeElectrodes(electrodes),
    sources && describeSources(sources),
  ];
  return parts.flat().filter(Boolean).join("\n\n");
}

/** A row for each source, which can be read back as a table of sources. */
export function sourceTable(head: Head, sources: PlacedSources, separator: "\t" | ","): string {
  const mm = (metres: number): number => Number((1e3 * metres).toFixed(4));
  const rows = Array.from(sources.tissues, (tissue, source) => [
    source,
    ...pointAt(sources.positions, source).map(mm),
    head.tissues[tissue].name,
    mm(sources.clearances[source]),
    rounded(sources.expectedErrors[source]),
    isFlagged(sources.expectedErrors[source]) ? "yes" : "no",
  ]);
  const headings = ["source", "x (mm)", "y (mm)", "z (mm)", "tissue", "clearance (mm)", "expected error", "flagged"];
  return writeTable([headings, ...rows], separator);
}
