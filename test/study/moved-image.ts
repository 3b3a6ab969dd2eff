import { compose } from "../../core/geometry/affine.js";
import { applyMatrix, IDENTITY, type Matrix3 } from "../../core/geometry/matrix3.js";
import { add, subtract, type Vec3 } from "../../core/geometry/vector.js";
import type { Volume } from "../../core/model/volume.js";

export const FLIP: Matrix3 = [[-1, 0, 0], IDENTITY[1], IDENTITY[2]];

/** Turned or mirrored about `centre`, which keeps the skin nearest to the scalp, and then shifted. */
export function moved(image: Volume, linear: Matrix3, centre: Vec3, by: Vec3 = [0, 0, 0]): Volume {
  const shift = add(by, subtract(centre, applyMatrix(linear, centre)));
  return { ...image, toWorld: compose({ linear, shift }, image.toWorld) };
}
