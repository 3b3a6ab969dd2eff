import type { Vec3 } from "../../geometry/vector.js";
import { frameValues } from "../../model/sampler.js";
import { voxelSize, type Volume } from "../../model/volume.js";
import { changeLines, type Lattice } from "./lattice.js";

/** A Gaussian with the given standard deviations, in nodes. Beyond the array, its edge continues. */
function gaussian(size: Vec3, source: ArrayLike<number>, sigmas: readonly number[]): Float32Array {
  const values = new Float32Array(source);
  sigmas.forEach((sigma, axis) => {
    if (sigma < 0.3) return;
    const reach = Math.ceil(2.5 * sigma);
    const bell = Float64Array.from({ length: reach + 1 }, (_, i) => Math.exp(-0.5 * (i / sigma) ** 2));
    const total = bell.reduce((sum, weight) => sum + 2 * weight, -1);
    const padded = new Float32Array(size[axis] + 2 * reach);
    changeLines(size, values, axis, (line) => {
      padded.fill(line[0], 0, reach).fill(line[line.length - 1], reach + line.length);
      padded.set(line, reach);
      for (let i = 0; i < line.length; i++) {
        let sum = line[i];
        for (let k = 1; k <= reach; k++) sum += bell[k] * (padded[i + reach - k] + padded[i + reach + k]);
        line[i] = sum / total;
      }
    });
  });
  return values;
}

/** `sigma` is the Gaussian's standard deviation, in metres. */
export function blur({ size, step }: Lattice, field: ArrayLike<number>, sigma: number): Float32Array {
  return gaussian(size, field, Array(3).fill(sigma / step));
}

/** The first frame, as blurred as voxels of the given size would leave it. Coarser axes stay as they are. */
export function blurToVoxel(volume: Volume, voxel: number): Volume {
  const sigmas = voxelSize(volume).map((own) => 0.45 * Math.sqrt(Math.max(0, (voxel / own) ** 2 - 1)));
  return { ...volume, frames: 1, values: gaussian(volume.size, frameValues(volume, 0), sigmas) };
}
