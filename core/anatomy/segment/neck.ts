import { applyAffine, invertAffine } from "../../geometry/affine.js";
import { transpose } from "../../geometry/matrix3.js";
import { addScaled, normalize, pointAt, scale } from "../../geometry/vector.js";
import { interpolate, isWithin, type Sampler } from "../../model/sampler.js";
import { volumeCorners, voxelSize, type Volume } from "../../model/volume.js";

/** How far the lowest slice is continued, in metres. Many images end just under the brain, above some electrodes. */
const EXTENSION = 0.03;

/** A volume whose lowest slice is repeated downward: its trilinear sampler, and points that span it. */
export function withNeck(volume: Volume): { sample: Sampler; corners: number[] } {
  const { size, values } = volume;
  const directions = transpose(volume.toWorld.linear).map(normalize);
  const steepness = directions.map((direction) => Math.abs(direction[2]));
  const axis = steepness.indexOf(Math.max(...steepness));
  const up = Math.sign(directions[axis][2]);
  const lowest = up > 0 ? 0 : size[axis] - 1;
  const slices = EXTENSION / voxelSize(volume)[axis];
  const toVoxel = invertAffine(volume.toWorld);
  const own = volumeCorners(volume);
  const down = scale(directions[axis], -up);
  const lowered = Array.from({ length: 8 }, (_, corner) => addScaled(pointAt(own, corner), down, EXTENSION));
  return {
    corners: [...own, ...lowered.flat()],
    sample(point) {
      const at = applyAffine(toVoxel, point) as [number, number, number];
      const below = up * (lowest - at[axis]);
      if (below > 0 && below <= slices) at[axis] = lowest;
      return isWithin(size, at[0], at[1], at[2]) ? interpolate(values, size, at[0], at[1], at[2]) : 0;
    },
  };
}
