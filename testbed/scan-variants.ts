import { randomLcg, randomNormal } from "d3-random";
import { blurToVoxel } from "../core/anatomy/lattice/blur.js";
import { applyAffine, compose, invertAffine, transformPoints, type Affine } from "../core/geometry/affine.js";
import { bounds } from "../core/geometry/bounds.js";
import { IDENTITY, matrixOf, multiply, turnAbout } from "../core/geometry/matrix3.js";
import type { Vec3 } from "../core/geometry/vector.js";
import { linearSampler } from "../core/model/sampler.js";
import { volumeCorners, type Volume } from "../core/model/volume.js";

/** How a scan of the same head might differ. */
export interface Variant {
  /** Turns about x, y and z, in degrees. */
  readonly tilt?: Vec3;
  readonly scale?: number;
  /** The coil's gain at a place of the original, in metres. */
  readonly gain?: (point: Vec3) => number;
  /** The standard deviation of Rician noise, in the image's own units. */
  readonly noise?: number;
  /** In mm. */
  readonly voxel?: Vec3;
  /** Stores the voxels from front to back, top to bottom and right to left. */
  readonly reordered?: boolean;
}

/** The image of the variant on a new grid, and the map from the original head to the new one. */
export function vary(original: Volume, variant: Variant): { volume: Volume; moved: Affine } {
  const { tilt = [0, 0, 0], scale = 1, gain = () => 1, noise = 0, voxel = [1, 1, 1] } = variant;
  const turns = tilt.map((degrees, axis) => turnAbout(axis, degrees));
  const moved: Affine = {
    linear: turns.reduce(
      multiply,
      matrixOf((i, j) => scale * IDENTITY[i][j]),
    ),
    shift: [0.012, -0.02, 0.03],
  };
  const { low, high } = bounds(transformPoints(moved, volumeCorners(original)));
  const order = variant.reordered ? [1, 2, 0] : [0, 1, 2];
  const steps = order.map((axis) => ((variant.reordered ? -1 : 1) * voxel[axis]) / 1e3);
  const [nx, ny, nz] = order.map((axis, i) => Math.round((high[axis] - low[axis]) / Math.abs(steps[i])) + 1);
  const toWorld: Affine = {
    linear: matrixOf((axis, i) => (order[i] === axis ? steps[i] : 0)),
    shift: variant.reordered ? high : low,
  };
  const back = compose(invertAffine(moved), toWorld);
  const sample = linearSampler(blurToVoxel(original, Math.min(...voxel) / 1e3));
  const normal = randomNormal.source(randomLcg(0.27))(0, noise);
  const values = new Float32Array(nx * ny * nz).map((_, i) => {
    const point = applyAffine(back, [i % nx, Math.floor(i / nx) % ny, Math.floor(i / (nx * ny))]);
    const value = sample(point) * gain(point);
    return noise > 0 ? Math.sqrt((value + normal()) ** 2 + normal() ** 2) : value;
  });
  return { volume: { size: [nx, ny, nz], frames: 1, values, toWorld }, moved };
}
