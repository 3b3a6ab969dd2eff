import { dot, normalize, pointAt, subtract, type Vec3 } from "../geometry/vector.js";
import { pseudoInverse, times, transposed } from "../math/rows.js";

/** Keeps the spline from swinging between electrodes that nearly coincide. */
const SMOOTHING = 1e-5;

/** The thin-plate kernel, of the squared chord between two unit vectors. */
function kernel(a: Vec3, b: Vec3): number {
  const squared = 2 - 2 * (a[0] * b[0] + a[1] * b[1] + a[2] * b[2]);
  return squared > 0 ? squared * Math.log(squared) : 0;
}

/**
 * Prepares a thin-plate spline over the directions of the electrodes from the head's centre. The result turns the
 * potentials at the electrodes into the potential in any direction, given as a unit vector.
 */
export function scalpSpline(
  positions: readonly Vec3[],
  centre: Vec3,
): (potentials: Float64Array) => (direction: Vec3) => number {
  const nodes = positions.map((position) => normalize(subtract(position, centre)));
  const trend = nodes.map((node) => Float64Array.of(1, ...node));
  const solver = pseudoInverse([
    ...nodes.map((a, i) => Float64Array.of(...nodes.map((b, j) => (i === j ? SMOOTHING : kernel(a, b))), ...trend[i])),
    ...transposed(trend).map((row) => Float64Array.of(...row, 0, 0, 0, 0)),
  ]);
  return (potentials) => {
    const weights = times(solver, Float64Array.of(...potentials, 0, 0, 0, 0));
    const slope = pointAt(weights.subarray(nodes.length + 1), 0);
    return (direction) => {
      let value = weights[nodes.length] + dot(slope, direction);
      for (let i = 0; i < nodes.length; i++) value += weights[i] * kernel(nodes[i], direction);
      return value;
    };
  };
}
