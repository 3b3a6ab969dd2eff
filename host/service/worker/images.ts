import { symmetricEigen } from "../../../core/geometry/matrix3.js";
import { evenSample } from "../../../core/math/sampling.js";
import { quantile } from "../../../core/math/statistics.js";
import { frameValues } from "../../../core/model/sampler.js";
import { fractionalAnisotropy, tensorAt } from "../../../core/model/tensor-field.js";
import type { Volume } from "../../../core/model/volume.js";
import { loadTensors } from "../../../core/study/load/white-matter.js";
import type { Study } from "../../../core/study/read.js";
import type { Image } from "../views.js";
import { memo } from "./memo.js";

const WHITE_QUANTILE = 0.995;
const LEAST_ANISOTROPY = 0.2;

export function greyImage(volume: Volume): Image {
  const given = frameValues(volume, 0);
  const some = evenSample(given.length, 20000).map((i) => given[i]);
  const factor = 255 / (quantile(some.filter(Number.isFinite), WHITE_QUANTILE) || 1);
  const values = new Uint8ClampedArray(given.length);
  for (let i = 0; i < given.length; i++) values[i] = factor * given[i];
  return { size: volume.size, toWorld: volume.toWorld, frames: 1, values: new Uint8Array(values.buffer) };
}

/** Red, green and blue are the main direction along the world's axes, as bright as the tensor is anisotropic. */
export const directionImage = memo(
  ({ head, units }: Study) => [{ ...head.diffusion, model: undefined, mapping: undefined }, units],
  async ({ head: { diffusion }, folder, units, path }, task): Promise<Image | undefined> => {
    if (!diffusion) return undefined;
    const field = await loadTensors(diffusion, { files: task.files, folder, units, file: path }, task);
    const count = field.values.length / 6;
    const values = new Uint8Array(3 * count);
    for (let voxel = 0; voxel < count; voxel++) {
      const anisotropy = Math.min(1, fractionalAnisotropy(field, voxel));
      if (!(anisotropy >= LEAST_ANISOTROPY)) continue;
      const [, , direction] = symmetricEigen(tensorAt(field, voxel)).vectors;
      direction.forEach((part, axis) => (values[axis * count + voxel] = 255 * Math.sqrt(anisotropy) * Math.abs(part)));
    }
    return { size: field.size, toWorld: field.toWorld, frames: 3, values };
  },
);
