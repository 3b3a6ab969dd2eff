import { applyMatrix, determinant, IDENTITY, invert, multiply, type Matrix3 } from "./matrix3.js";
import { flipTriangles, type Mesh } from "./mesh.js";
import { add, pointAt, scale, type Vec3 } from "./vector.js";

/** x → linear · x + shift */
export interface Affine {
  readonly linear: Matrix3;
  readonly shift: Vec3;
}

export const IDENTITY_AFFINE: Affine = { linear: IDENTITY, shift: [0, 0, 0] };

export function applyAffine(affine: Affine, point: Vec3): Vec3 {
  return add(applyMatrix(affine.linear, point), affine.shift);
}

export function transformPoints(affine: Affine, points: ArrayLike<number>): Float64Array {
  const moved = new Float64Array(points.length);
  for (let i = 0; i < points.length / 3; i++) moved.set(applyAffine(affine, pointAt(points, i)), 3 * i);
  return moved;
}

/** Directions turn without shifting. */
export function turnVectors({ linear }: Affine, vectors: Float64Array): Float64Array {
  return transformPoints({ linear, shift: [0, 0, 0] }, vectors);
}

/** A reflection would turn the surface inside out, so its triangles are then wound the other way. */
export function transformMesh(affine: Affine, { vertices, triangles }: Mesh): Mesh {
  return {
    vertices: transformPoints(affine, vertices),
    triangles: determinant(affine.linear) < 0 ? flipTriangles(triangles) : triangles,
  };
}

/** The map that applies `first`, then `second`. */
export function compose(second: Affine, first: Affine): Affine {
  return { linear: multiply(second.linear, first.linear), shift: applyAffine(second, first.shift) };
}

export function invertAffine(affine: Affine): Affine {
  const linear = invert(affine.linear);
  return { linear, shift: scale(applyMatrix(linear, affine.shift), -1) };
}
