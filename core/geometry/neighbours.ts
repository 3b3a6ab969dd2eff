import { evenSample } from "../math/sampling.js";
import { median } from "../math/statistics.js";
import { pointAt, type Vec3 } from "./vector.js";

export interface Neighbour {
  readonly index: number;
  readonly distance: number;
}

/** The `count` points nearest to a place, nearest first, in one pass over them all. */
export function nearestPoints(points: Float64Array, [x, y, z]: Vec3, count: number): Neighbour[] {
  const found: Neighbour[] = [];
  let reach = Infinity;
  for (let at = 0; at < points.length; at += 3) {
    const squared = (points[at] - x) ** 2 + (points[at + 1] - y) ** 2 + (points[at + 2] - z) ** 2;
    if (squared >= reach) continue;
    const distance = Math.sqrt(squared);
    found.splice(found.findLastIndex((other) => other.distance <= distance) + 1, 0, { index: at / 3, distance });
    if (found.length > count) found.pop();
    if (found.length === count) reach = found[count - 1].distance ** 2;
  }
  return found;
}

/** The usual distance from a point to its second nearest, which unlike the nearest is rarely across a sulcus. */
export function typicalSpacing(points: Float64Array): number {
  const gaps = evenSample(points.length / 3, 31).map((i) => nearestPoints(points, pointAt(points, i), 3).at(-1));
  return median(gaps.map((neighbour) => neighbour?.distance ?? 0));
}
