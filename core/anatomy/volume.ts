import type { Affine } from "../geometry/affine.js";

export interface Volume {
  readonly size: readonly [number, number, number];
  /** Values in each voxel: 1 for an image, 6 for a tensor, one for each gradient in raw diffusion data. */
  readonly frames: number;
  /** Scaled as the file says. The first axis runs fastest, and the frame slowest. */
  readonly values: Float32Array;
  /** From zero-based voxel indices to the centres of voxels in the world frame (RAS), in metres. */
  readonly toWorld: Affine;
}
