import { applyAffine, invertAffine } from "../geometry/affine.js";
import type { Vec3 } from "../geometry/vector.js";
import type { Volume } from "./volume.js";

/** A value at a point of the world frame, in metres. */
export type Sampler = (point: Vec3) => number;

/** Trilinear interpolation at fractional indices. Beyond the array, its edge continues. */
export function interpolate(values: ArrayLike<number>, size: Vec3, i: number, j: number, k: number): number {
  const nx = size[0];
  const ny = size[1];
  const x = Math.max(0, Math.min(nx - 1, i));
  const y = Math.max(0, Math.min(ny - 1, j));
  const z = Math.max(0, Math.min(size[2] - 1, k));
  const u = x - (x | 0);
  const v = y - (y | 0);
  const w = z - (z | 0);
  const dx = u > 0 ? 1 : 0;
  const dy = v > 0 ? nx : 0;
  const near = (x | 0) + nx * ((y | 0) + ny * (z | 0));
  const far = w > 0 ? near + nx * ny : near;
  const a = values[near] + u * (values[near + dx] - values[near]);
  const b = values[near + dy] + u * (values[near + dy + dx] - values[near + dy]);
  const c = values[far] + u * (values[far + dx] - values[far]);
  const d = values[far + dy] + u * (values[far + dy + dx] - values[far + dy]);
  return (1 - w) * (a + v * (b - a)) + w * (c + v * (d - c));
}

export function frameValues({ size, values }: Volume, frame: number): Float32Array {
  const count = size[0] * size[1] * size[2];
  return values.subarray(frame * count, (frame + 1) * count);
}

/** Whether fractional indices fall in a voxel. */
export function isWithin(size: Vec3, i: number, j: number, k: number): boolean {
  return i >= -0.5 && j >= -0.5 && k >= -0.5 && i < size[0] - 0.5 && j < size[1] - 0.5 && k < size[2] - 0.5;
}

/** Trilinear; 0 outside the volume. */
export function linearSampler(volume: Volume, frame = 0): Sampler {
  const toVoxel = invertAffine(volume.toWorld);
  const values = frameValues(volume, frame);
  const { size } = volume;
  return (point) => {
    const at = applyAffine(toVoxel, point);
    return isWithin(size, at[0], at[1], at[2]) ? interpolate(values, size, at[0], at[1], at[2]) : 0;
  };
}

/** The value of the voxel that holds the point, as labels need; 0 outside the volume. */
export function nearestSampler(volume: Volume, frame = 0): Sampler {
  const toVoxel = invertAffine(volume.toWorld);
  const values = frameValues(volume, frame);
  const { size } = volume;
  return (point) => {
    const at = applyAffine(toVoxel, point);
    if (!isWithin(size, at[0], at[1], at[2])) return 0;
    return values[Math.round(at[0]) + size[0] * (Math.round(at[1]) + size[1] * Math.round(at[2]))];
  };
}
