import type { Leadfield } from "../../model/leadfield.js";
import { matchLabels } from "../../model/names/labels.js";
import type { Task } from "../../task.js";
import { METRES_PER, type LengthUnit } from "../../units.js";
import {
  cellValue,
  matrixValue,
  matRows,
  matStructs,
  matText,
  matTexts,
  outerStructs,
  structValue,
  textValue,
  type MatStruct,
  type MatValue,
} from "../mat/value.js";
import { writeMat } from "../mat/write.js";
import { describeExport, electrodePositions, MESH_FRAME, type ExportContext, type OutputFile } from "./context.js";
import { UNSTATED_FRAME, unusableLeadfield, type ImportedLeadfield } from "./imported.js";

/** One struct, as `ft_prepare_leadfield` returns it, with the electrodes in its `cfg`. */
export function encodeFieldTrip(path: string, leadfield: Leadfield, context: ExportContext): OutputFile[] {
  const { electrodes, sources, gain } = leadfield;
  const [rows, columns] = [electrodes.length, sources.positions.length];
  const count = columns / 3;
  const items = Array.from({ length: count }, (_, source): MatValue => {
    const values = new Float64Array(3 * rows).map(
      (_, i) => gain[(i % rows) * columns + 3 * source + Math.floor(i / rows)],
    );
    return { kind: "numeric", shape: [rows, 3], values };
  });
  const label = cellValue(electrodes.map(({ name }) => textValue(name)));
  const unit = textValue("m");
  const elecpos = matrixValue(electrodePositions(leadfield), 3);
  const triangles = sources.triangles?.map((vertex) => vertex + 1);
  const sourcemodel = structValue({
    pos: matrixValue(sources.positions, 3),
    ...(triangles && { tri: matrixValue(triangles, 3) }),
    ...(sources.normals && { nrm: matrixValue(sources.normals, 3) }),
    inside: { kind: "numeric", shape: [count, 1], values: new Uint8Array(count).fill(1), logical: true },
    unit,
    leadfield: { kind: "cell", shape: [1, count], items },
    label,
    leadfielddimord: textValue("{pos}_chan_ori"),
    cfg: structValue({
      elec: structValue({ label, elecpos, chanpos: elecpos, unit }),
      headfield: textValue(JSON.stringify(describeExport(context, MESH_FRAME))),
    }),
  });
  return [{ path, bytes: writeMat({ sourcemodel }) }];
}

export function findFieldTripLeadfields(variables: MatStruct): MatStruct[] {
  return outerStructs(variables).filter((struct) => struct.get("leadfield")?.kind === "cell" && struct.has("pos"));
}

function metresPerUnit(struct: MatStruct | undefined): number | undefined {
  const unit = matText(struct?.get("unit")) ?? "";
  return Object.hasOwn(METRES_PER, unit) ? METRES_PER[unit as LengthUnit] : undefined;
}

function readElectrodePositions(model: MatStruct, names: readonly string[]): Float64Array | undefined {
  const elec = matStructs(matStructs(model.get("cfg")).at(0)?.get("elec")).at(0);
  const [metres, table] = [metresPerUnit(elec), matRows(elec?.get("chanpos") ?? elec?.get("elecpos"))];
  const labels = matTexts(elec?.get("label"));
  const rows = matchLabels(names, labels);
  if (!metres || table?.columns !== 3 || table.rows !== labels.length || rows.includes(-1)) return undefined;
  return new Float64Array(3 * rows.length).map((_, i) => metres * table.values[3 * rows[Math.floor(i / 3)] + (i % 3)]);
}

export function readFieldTripLeadfield(model: MatStruct, path: string, task: Task): ImportedLeadfield {
  const [cells, pos, metres] = [model.get("leadfield"), matRows(model.get("pos")), metresPerUnit(model)];
  if (cells?.kind !== "cell" || pos?.columns !== 3 || pos.rows !== cells.items.length)
    throw unusableLeadfield(path, "Its positions and its leadfields differ in number.");
  if (!metres) throw unusableLeadfield(path, "Its field `unit` is not m, cm or mm.");
  const inside = cells.items.flatMap((item, source) => {
    const matrix = matRows(item);
    return matrix ? { ...matrix, source } : [];
  });
  const rows = inside.at(0)?.rows ?? 0;
  if (inside.some((matrix) => matrix.columns !== 3 || matrix.rows !== rows))
    throw unusableLeadfield(path, "Not every source has a matrix of channels by three directions.");
  if (inside.length < pos.rows)
    task.note(
      `${path}: ${pos.rows - inside.length} of its ${pos.rows} positions are outside the brain, without a gain.`,
    );
  // A dipole's potential falls with the square of the distance, and FieldTrip does not convert S/m to the unit of length.
  const toSi = metres ** -2;
  if (metres !== 1)
    task.warn(
      `${path}: Its lengths are not in metres. The gain is multiplied by ${Math.round(toSi)}, which is right for conductivities in S/m.`,
    );
  const gain = new Float64Array(rows * 3 * inside.length);
  inside.forEach(({ values }, k) =>
    values.forEach((value, i) => (gain[3 * (Math.floor(i / 3) * inside.length + k) + (i % 3)] = toSi * value)),
  );
  const names = model.has("label") ? matTexts(model.get("label")) : undefined;
  return {
    format: "FieldTrip",
    frame: matText(model.get("coordsys")) ?? UNSTATED_FRAME,
    electrodeCount: rows,
    gain,
    names,
    electrodePositions: names && readElectrodePositions(model, names),
    sourcePositions: Float64Array.from(
      inside.flatMap(({ source }) => [0, 1, 2].map((axis) => metres * pos.values[3 * source + axis])),
    ),
  };
}
