import { InputError } from "../../errors.js";
import { DisjointSets } from "../../geometry/disjoint-sets.js";
import { dot, pointAt } from "../../geometry/vector.js";
import type { SourceSpace } from "../../head/model.js";
import type { Geography } from "../../study/localize/where.js";

/**
 * MNE's source estimate, big-endian: the first time and the step in ms, the vertices' count and numbers, the count of
 * times, and then each time's values. The `chosen` sources, by default all, are numbered from 0.
 */
export function writeStc(
  { start, step, maps }: { start: number; step: number; maps: readonly Float64Array[] },
  chosen: readonly number[] = [...maps[0].keys()],
): Uint8Array {
  const view = new DataView(new ArrayBuffer(4 * (4 + chosen.length * (1 + maps.length))));
  view.setFloat32(0, 1e3 * start);
  view.setFloat32(4, 1e3 * step);
  let at = 4;
  for (const number of [chosen.length, ...chosen.keys(), maps.length]) view.setUint32((at += 4), number);
  for (const map of maps) for (const source of chosen) view.setFloat32((at += 4), map[source]);
  return new Uint8Array(view.buffer);
}

/** The sources in the connected pieces of a cortex that lie mostly on one side. */
export function hemisphereSources(
  { positions, triangles = new Uint32Array() }: SourceSpace,
  { axes, midline }: Geography,
  side: "left" | "right",
  file: string,
): number[] {
  const pieces = new DisjointSets(positions.length / 3);
  triangles.forEach((vertex, corner) => pieces.join(vertex, triangles[corner - (corner % 3)]));
  const { setOf, count } = pieces.numbered();
  const offsets = new Float64Array(count);
  setOf.forEach((piece, source) => (offsets[piece] += dot(pointAt(positions, source), axes.rows[0]) - midline));
  const chosen = [...setOf.keys()].filter((source) => offsets[setOf[source]] < 0 === (side === "left"));
  if (chosen.length > 0) return chosen;
  throw new InputError({
    file,
    cause: `The cortex has no separate ${side} hemisphere.`,
    remedy: "End the name in -vl.stc.",
  });
}
