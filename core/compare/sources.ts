// Whether two lists hold the same sources: as they stand, in another order, or in another frame.
import { transformPoints, type Affine } from "../geometry/affine.js";
import { distance, pointAt, type Vec3 } from "../geometry/vector.js";
import { fitSimilarity } from "../head/montage/similarity.js";
import { checkContacts } from "../head/placing/index.js";
import { placeSources } from "../head/placing/sources.js";
import { argMax } from "../math/rows.js";
import { evenSample } from "../math/sampling.js";
import type { Model } from "../model/model.js";
import type { SourceSpace } from "../model/sources.js";
import type { Task } from "../task.js";
import { inMm } from "../units.js";
import { counted, withCommas } from "../words.js";

/** In metres. It allows for tables rounded to a hundredth of a millimetre, and for single precision. */
const SAME_PLACE = 2e-5;

function gaps(a: Float64Array, b: Float64Array): Float64Array {
  return new Float64Array(a.length / 3).map((_, source) => distance(pointAt(a, source), pointAt(b, source)));
}

export function sameSources(a: Float64Array, b: Float64Array): boolean {
  return a.length === b.length && gaps(a, b).every((gap) => gap <= SAME_PLACE);
}

/** A sentence on how `given` differs from the sources of `owner`. */
export function differentSources(given: Float64Array, wanted: Float64Array, owner: string): string {
  if (given.length !== wanted.length)
    return `It has ${counted(given.length / 3, "source")}, and ${owner} has ${withCommas(wanted.length / 3)}.`;
  const apart = gaps(given, wanted);
  const worst = argMax(apart);
  return `Its sources are not those of ${owner}: source ${worst} (counting from 0) is ${inMm(apart[worst])} from its counterpart.`;
}

/** For each wanted source its index in `given`, if those are the same points in another order. */
export function sourceOrder(given: Float64Array, wanted: Float64Array): number[] | undefined {
  if (given.length !== wanted.length) return undefined;
  // Sorted along a skew line, the points of a grid do not share places.
  const along = ([x, y, z]: Vec3): number => 0.7071 * x + 0.5773 * y + 0.4082 * z;
  const line = Array.from({ length: given.length / 3 }, (_, index) => ({ index, at: along(pointAt(given, index)) }));
  const asked = line.map(({ index }) => ({ index, at: along(pointAt(wanted, index)) }));
  for (const list of [line, asked]) list.sort((a, b) => a.at - b.at);
  const order = line.map(() => -1);
  const taken = new Uint8Array(line.length);
  let first = 0;
  for (const { index, at } of asked) {
    while (first < line.length && line[first].at < at - SAME_PLACE) first++;
    for (let k = first; order[index] < 0; k++) {
      if (k === line.length || line[k].at > at + SAME_PLACE) return undefined;
      if (taken[k] || distance(pointAt(given, line[k].index), pointAt(wanted, index)) > SAME_PLACE) continue;
      taken[k] = 1;
      order[index] = line[k].index;
    }
  }
  return order;
}

/** The rigid motion that takes each given source to the wanted one, if there is one and the sources fix it. */
export function frameChange(given: Float64Array, wanted: Float64Array): Affine | undefined {
  if (given.length !== wanted.length) return undefined;
  const pairs = evenSample(given.length / 3, 500).map((k) => ({ from: pointAt(given, k), to: pointAt(wanted, k) }));
  const [proper, mirrored] = [false, true].map((mirrored) => fitSimilarity(pairs, { scaled: false, mirrored }));
  const fits = (motion: Affine): boolean => sameSources(transformPoints(motion, given), wanted);
  // Points in one plane fit their mirror image too, and leave the side of that plane open.
  return fits(proper) && !fits(mirrored) ? proper : undefined;
}

/** The same head and electrodes with other sources, which `file` names in messages. */
export function withSources(model: Model, space: SourceSpace, file: string, task: Task): Model {
  const { positions, normals, triangles, spacing } = space;
  const moved = { ...model, sources: placeSources(model.head, { positions, normals, triangles, spacing, file }, task) };
  checkContacts(moved, file, task);
  return moved;
}
