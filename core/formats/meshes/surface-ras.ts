// FreeSurfer's surface RAS lies along an image's voxels as if they ran to the left, down and forward, as they do in a
// conformed image, and has its origin at the image's centre.
import type { Affine } from "../../geometry/affine.js";
import { determinant, IDENTITY, multiply, transpose, type Matrix3 } from "../../geometry/matrix3.js";
import { distance, norm, scale, type Vec3 } from "../../geometry/vector.js";
import { METRES_PER, placeInMm } from "../../units.js";
import { damaged } from "../messages.js";

export const SURFACE_RAS = "FreeSurfer surface RAS";

const CONFORMED_AXES: Matrix3 = [
  [-1, 0, 0],
  [0, 0, -1],
  [0, 1, 0],
];
/** Less than these makes no difference to anything: a shift in metres, and a turn in radians. */
const [NO_SHIFT, NO_TURN] = [1e-4, 1e-3];

/** From surface RAS to scanner RAS, given the directions of an image's three axes and its centre, in metres. */
export function surfaceToScanner(axes: Matrix3, centre: Vec3): Affine {
  return { linear: multiply(transpose(axes), CONFORMED_AXES), shift: centre };
}

/** The same from the numbers in a surface's file, where the centre is in mm. An axis left out is the conformed one. */
export function statedToScanner(
  given: readonly (readonly number[] | undefined)[],
  [r, a, s]: readonly number[],
  path: string,
): Affine {
  const [x, y, z] = given.map((axis, k): Vec3 => {
    return axis?.some((part) => part !== 0) ? [axis[0], axis[1], axis[2]] : CONFORMED_AXES[k];
  });
  if (![x, y, z].every((axis) => Math.abs(norm(axis) - 1) < 0.01) || Math.abs(determinant([x, y, z])) < 0.5)
    throw damaged(path, "The axes that it gives for its MRI are not three unit vectors that span space.");
  return surfaceToScanner([x, y, z], scale([r, a, s], METRES_PER.mm));
}

/** How surface RAS is off scanner RAS, as in "a turn of 12° and (2.0, -18.0, 10.0) mm". Undefined if they are one. */
export function describeOffset({ linear, shift }: Affine): string | undefined {
  if (linear.every((row, i) => distance(row, IDENTITY[i]) < NO_TURN))
    return norm(shift) < NO_SHIFT ? undefined : placeInMm(shift);
  const cosine = Math.max(-1, Math.min(1, (linear[0][0] + linear[1][1] + linear[2][2] - 1) / 2));
  const degrees = Number(((Math.acos(cosine) * 180) / Math.PI).toFixed(1));
  return `${determinant(linear) < 0 ? "a reflection" : `a turn of ${degrees}°`} and ${placeInMm(shift)}`;
}
