// A comparison as files: the summary, and for each pair a table of its sources and its maps.
import { gzipSync } from "fflate";
import type { Comparison, Pair } from "../../compare/index.js";
import { knownPart, MEASURES, summarise, type Measure } from "../../compare/summary.js";
import { writeGiftiMaps } from "../../formats/maps/gifti.js";
import { writeTable } from "../../formats/text/table.js";
import { writeNifti } from "../../formats/volumes/nifti-writer.js";
import { extent } from "../../geometry/bounds.js";
import type { Mesh } from "../../geometry/mesh.js";
import type { SourceSpace } from "../../model/sources.js";
import { checkpoint, type Task } from "../../task.js";
import { gridAround, mapOnGrid, mapOnPoints } from "../resample.js";
import { comparisonPage, type PageContext } from "./page.js";

export interface OutputContext extends PageContext {
  /** To draw GIfTI maps on, in metres. */
  readonly cortex?: Mesh;
}

export const SUMMARY_FILE = "comparison.json";
export const PAGE_FILE = "comparison.html";

/** In metres: the least voxel, and the most voxels along a side. */
const GRID = { voxel: 0.003, side: 64 };

/** Every name that `comparisonFiles` may give, for checking before the work. */
export function comparisonNames(pairs: number): string[] {
  const each = Array.from({ length: pairs }, (_, k) =>
    [".csv", ".nii.gz", ".func.gii"].map((end) => `pair-${k + 1}${end}`),
  );
  return [...each.flat(), PAGE_FILE, SUMMARY_FILE];
}

/** Whether a file in a comparison's folder is one of a pair's. */
export const isPairFile = (name: string): boolean => /^pair-\d+\.(csv|nii\.gz|func\.gii|npy|npy\.json)$/.test(name);

/** Files hold shares as shares, and lengths in millimetres. */
function inFileUnits(pair: Pair, { key }: Measure): Float64Array | undefined {
  return key === "shift" ? pair.shift?.map((metres) => 1000 * metres) : pair[key];
}

const heading = ({ key }: Measure): string => (key === "shift" ? "shift_mm" : key);

function sourceTable({ sources, depths }: Comparison, pair: Pair): string {
  const lengths = (name: string, metres?: Float64Array): [string, Float64Array?] => [
    name,
    metres?.map((value) => 1000 * value),
  ];
  const columns = [
    ...["x", "y", "z"].map((name, axis) =>
      lengths(
        `${name}_mm`,
        sources?.positions.filter((_, i) => i % 3 === axis),
      ),
    ),
    lengths("depth_mm", depths?.values),
    ...MEASURES.map((measure): [string, Float64Array?] => [heading(measure), inFileUnits(pair, measure)]),
  ].flatMap(([name, values]) => (values ? [{ name, values }] : []));
  const cell = (value: number): number | string => (Number.isNaN(value) ? "" : Number(value.toPrecision(7)));
  const rows = Array.from(pair.rdm, (_, source) => [source, ...columns.map(({ values }) => cell(values[source]))]);
  return writeTable([["source", ...columns.map(({ name }) => name)], ...rows], ",");
}

function mapsOf(sources: SourceSpace, pair: Pair): { name: string; sources: SourceSpace; values: Float64Array }[] {
  return MEASURES.flatMap((measure) => {
    const values = inFileUnits(pair, measure);
    return values ? [{ name: heading(measure), ...knownPart(sources, values) }] : [];
  });
}

function volumeFile(sources: SourceSpace, pair: Pair): Uint8Array {
  const { size, toWorld } = gridAround(sources, Math.max(GRID.voxel, extent(sources.positions) / GRID.side));
  const frames = mapsOf(sources, pair).map((map) => mapOnGrid(map.sources, map.values, { size, toWorld }));
  const values = new Float32Array(frames.length * frames[0].length);
  frames.forEach((frame, k) => values.set(frame, k * frame.length));
  return gzipSync(writeNifti({ size, toWorld, frames: frames.length, values }), { level: 1, mtime: 0 });
}

function summaryOf(comparison: Comparison, { version, inputs, warnings, sweep }: OutputContext): unknown {
  const pairs = comparison.pairs.map((pair, k) => ({
    reference: comparison.reference,
    compared: pair.label,
    ...(sweep && { value: sweep.values[k] }),
    electrodes: pair.electrodes.length,
    sources: pair.rdm.length,
    ...Object.fromEntries(
      MEASURES.map((measure) => {
        const values = inFileUnits(pair, measure);
        return [measure.key, values ? summarise(values) : null];
      }),
    ),
    table: `pair-${k + 1}.csv`,
  }));
  return { version, units: "mm", ...(sweep && { parameter: sweep.parameter }), pairs, inputs, warnings };
}

/** The summary comes last, so that a reader who finds it finds the rest. */
export async function comparisonFiles(
  comparison: Comparison,
  context: OutputContext,
  task: Task,
): Promise<{ name: string; content: string | Uint8Array }[]> {
  const { sources, pairs } = comparison;
  const vertices = sources?.triangles ? sources.positions : context.cortex?.vertices;
  const files: { name: string; content: string | Uint8Array }[] = [];
  for (const [k, pair] of pairs.entries()) {
    await checkpoint(task, "Drawing the comparison", k / pairs.length);
    files.push({ name: `pair-${k + 1}.csv`, content: sourceTable(comparison, pair) });
    if (sources) files.push({ name: `pair-${k + 1}.nii.gz`, content: volumeFile(sources, pair) });
    if (!sources || !vertices) continue;
    const maps = mapsOf(sources, pair).map((map) => ({
      name: map.name,
      values: mapOnPoints(map.sources, map.values, vertices),
    }));
    files.push({ name: `pair-${k + 1}.func.gii`, content: writeGiftiMaps(maps) });
  }
  return [
    ...files,
    { name: PAGE_FILE, content: comparisonPage(comparison, context) },
    { name: SUMMARY_FILE, content: `${JSON.stringify(summaryOf(comparison, context), null, 2)}\n` },
  ];
}
