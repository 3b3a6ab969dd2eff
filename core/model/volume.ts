import { transformPoints, type Affine } from "../geometry/affine.js";
import { transpose } from "../geometry/matrix3.js";
import { norm, type Vec3 } from "../geometry/vector.js";

export interface Volume {
  readonly size: readonly [number, number, number];
  /** Values in each voxel: 1 for an image, 6 for a tensor, one for each gradient in raw diffusion data. */
  readonly frames: number;
  /** Scaled as the file says. The first axis runs fastest, and the frame slowest. */
  readonly values: Float32Array;
  /** From zero-based voxel indices to the centres of voxels in the world frame (RAS), in metres. */
  readonly toWorld: Affine;
}

/** The length of a voxel along each of its axes, in metres. */
export function voxelSize({ toWorld }: Pick<Volume, "toWorld">): Vec3 {
  const [i, j, k] = transpose(toWorld.linear);
  return [norm(i), norm(j), norm(k)];
}

/** The centres of the eight corner voxels in the world frame: x, y, z of each in turn. */
export function volumeCorners({ size, toWorld }: Volume): Float64Array {
  const indices = Array.from({ length: 8 }, (_, corner) => size.map((n, axis) => ((corner >> axis) & 1) * (n - 1)));
  return transformPoints(toWorld, indices.flat());
}
