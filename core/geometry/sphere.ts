import { gram, pseudoInverse, times, transposed } from "../math/rows.js";
import { maximum } from "../math/statistics.js";
import { add, addScaled, dot, norm, pointAt, scale, subtract, type Vec3 } from "./vector.js";

/**
 * The centre of the sphere that best fits some points. Points that are nearly flat put it far away: beyond `farthest`
 * times their own reach from their mean, that mean is taken instead.
 */
export function sphereCentre(points: readonly Vec3[], farthest = 2): Vec3 {
  const middle = scale(points.reduce(add), 1 / points.length);
  const offsets = points.map((point) => subtract(point, middle));
  // |p|² = 2 p·c + constant
  const columns = transposed(offsets.map((offset) => Float64Array.of(...offset, 1)));
  const squares = Float64Array.from(offsets, (offset) => dot(offset, offset) / 2);
  const shift = pointAt(times(pseudoInverse(gram(columns)), times(columns, squares)), 0);
  return addScaled(middle, shift, Number(norm(shift) < farthest * maximum(offsets.map(norm))));
}
