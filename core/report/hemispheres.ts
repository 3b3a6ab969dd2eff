import { InputError } from "../errors.js";
import { DisjointSets } from "../geometry/disjoint-sets.js";
import { pointAt } from "../geometry/vector.js";
import { offMidline, type Atlas } from "../localize/places/atlas.js";
import type { SourceSpace } from "../model/sources.js";

/** The sources in the connected pieces of a cortex that lie mostly on one side. */
export function hemisphereSources(
  { positions, triangles = new Uint32Array() }: SourceSpace,
  atlas: Atlas,
  side: "left" | "right",
  file: string,
): number[] {
  const pieces = new DisjointSets(positions.length / 3);
  triangles.forEach((vertex, corner) => pieces.join(vertex, triangles[corner - (corner % 3)]));
  const { setOf, count } = pieces.numbered();
  const offsets = new Float64Array(count);
  setOf.forEach((piece, source) => (offsets[piece] += offMidline(atlas, pointAt(positions, source))));
  const chosen = [...setOf.keys()].filter((source) => offsets[setOf[source]] < 0 === (side === "left"));
  if (chosen.length > 0) return chosen;
  throw new InputError({
    file,
    cause: `The cortex has no separate ${side} hemisphere.`,
    remedy: "End the name in -vl.stc.",
  });
}
