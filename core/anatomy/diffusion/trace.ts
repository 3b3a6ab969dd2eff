// Deterministic tractography along the principal direction, with lines evenly spaced as by Jobard and Lefer (1997).
import { addScaled, distance, dot, norm, scale, type Vec3 } from "../../geometry/vector.js";
import { CLOSEST, type LineSource } from "../../head/fibers/bundle.js";
import { lineLength } from "../../head/fibers/polyline.js";
import type { SegmentGrid } from "../../head/fibers/segment-grid.js";
import { locatorOf } from "../../head/locate.js";
import type { TissueField } from "./tissue-field.js";

/** A line ends where it would turn by more than 45° in one step. */
const LEAST_COSINE = Math.SQRT1_2;
/** In spacings: how deep in the tissue a line must start, and how long it must be. */
const [SEED_DEPTH, SHORTEST] = [0.3, 0.8];
/** In head sizes, each way. */
const LONGEST = 2;

/** The voxels' directions, interpolated after each is given the sense of `heading`. Undefined where most have none. */
function directionAt(field: TissueField, point: Vec3, heading: Vec3): Vec3 | undefined {
  let sum: Vec3 = [0, 0, 0];
  let total = 0;
  field.around(point, ({ vectors, hasDirection }, weight) => {
    total += weight;
    if (hasDirection) sum = addScaled(sum, vectors[2], dot(vectors[2], heading) < 0 ? -weight : weight);
  });
  return norm(sum) > total / 3 ? scale(sum, 1 / norm(sum)) : undefined;
}

/** The points after a seed, by the midpoint rule. The last lies beyond the tissue if the line leaves it. */
function follow(field: TissueField, seed: Vec3, start: Vec3, taken: SegmentGrid, otherHalf: readonly Vec3[]): Vec3[] {
  const gap = CLOSEST * taken.reach;
  const step = Math.min(gap, field.voxel);
  // The line's own latest points are always near.
  const lag = Math.ceil((2 * gap) / step);
  const points: Vec3[] = [];
  for (let [point, heading] = [seed, start]; points.length * step < LONGEST * locatorOf(field.head).size;) {
    const first = directionAt(field, point, heading);
    const next = first && (directionAt(field, addScaled(point, first, step / 2), first) ?? first);
    if (!next || dot(next, heading) < LEAST_COSINE) break;
    [point, heading] = [addScaled(point, next, step), next];
    if (!field.holds(point)) return [...points, point];
    const isNear = (other: Vec3): boolean => distance(other, point) < gap;
    if (points.length > 3 * lag && otherHalf.length === 0 && isNear(seed)) return [...points, seed];
    if (points.some((other, k) => k < points.length - lag && isNear(other))) break;
    if (otherHalf.some((other, k) => k + points.length > lag && isNear(other))) break;
    taken.nearest(point, heading, gap);
    if (taken.separation <= gap) break;
    points.push(point);
  }
  return points;
}

/** A line through each seed that is still a spacing away from all others. */
export function tracedLines(field: TissueField, seeds: readonly { point: Vec3; direction: Vec3 }[]): LineSource {
  const { tree } = locatorOf(field.head);
  return function* (taken) {
    const spacing = taken.reach;
    for (const { point, direction } of seeds) {
      if (taken.nearest(point, direction, 0.999 * spacing) >= 0) continue;
      if (tree.distance(...point, spacing) < SEED_DEPTH * spacing) continue;
      const ahead = follow(field, point, direction, taken, []);
      const behind = ahead.at(-1) === point ? [] : follow(field, point, scale(direction, -1), taken, ahead);
      const line = Float64Array.from([...behind.reverse(), point, ...ahead].flat());
      if (lineLength(line) >= SHORTEST * spacing) yield line;
    }
  };
}
