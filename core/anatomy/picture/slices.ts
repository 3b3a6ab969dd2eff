import { bounds, extent } from "../../geometry/bounds.js";
import { IDENTITY, type Matrix3 } from "../../geometry/matrix3.js";
import type { Mesh } from "../../geometry/mesh.js";
import { add, addScaled, scale, type Vec3 } from "../../geometry/vector.js";
import { inMm } from "../../units.js";

/** A square window on a plane, in metres. */
export interface Slice {
  readonly centre: Vec3;
  /** Unit vectors along the page. */
  readonly right: Vec3;
  readonly up: Vec3;
  readonly width: number;
  readonly caption: string;
  /** What lies at the page's left and right. */
  readonly sides: readonly [string, string];
}

/** The ends of the x and y axes: in an image's world frame, and in a frame that may not follow the anatomy. */
export const RAS_SIDES = ["L", "R", "P", "A"];
export const AXIS_SIDES = ["−x", "+x", "−y", "+y"];

const [X, Y, Z]: Matrix3 = IDENTITY;

function slice(axis: number, centre: Vec3, width: number, sides: readonly string[]): Slice {
  const caption = `${"xyz"[axis]} = ${inMm(Math.round(1e4 * centre[axis]) / 1e4)}`;
  const [left, right] = axis === 0 ? sides.slice(2) : sides;
  return { centre, right: axis === 0 ? Y : X, up: axis === 2 ? Y : Z, width, caption, sides: [left, right] };
}

/** Three slices across each axis, spread over the brain, each showing the whole head. */
export function overviewSlices(innermost: Mesh, scalp: Mesh, sides: readonly string[]): Slice[] {
  const [brain, head] = [bounds(innermost.vertices), bounds(scalp.vertices)];
  const middle = scale(add(head.low, head.high), 0.5);
  return [0, 1, 2].flatMap((axis) =>
    [0.28, 0.52, 0.74].map((share) => {
      const level = Math.round(1e3 * (brain.low[axis] + share * (brain.high[axis] - brain.low[axis]))) / 1e3;
      return slice(axis, addScaled(middle, IDENTITY[axis], level - middle[axis]), 1.15 * extent(scalp.vertices), sides);
    }),
  );
}

/** A slice across each axis, through one place. */
export function slicesThrough(place: Vec3, width: number, sides: readonly string[]): Slice[] {
  return [0, 1, 2].map((axis) => slice(axis, place, width, sides));
}
