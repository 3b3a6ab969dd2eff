import { advise, by } from "../../advice.js";
import { InputError } from "../../errors.js";
import { isEigenImage, readEigenImages } from "../../formats/diffusion/eigen-images.js";
import { readGradients } from "../../formats/diffusion/gradients.js";
import { tensorsOfVolume } from "../../formats/diffusion/layouts.js";
import type { Files } from "../../formats/files.js";
import { readVolume } from "../../formats/volumes/index.js";
import { axesOf, type Convention, type TensorField } from "../../model/tensor-field.js";
import { warnWith, type Task } from "../../task.js";
import { reversedAxis } from "./coherence.js";
import { fitTensors } from "./fit.js";

export interface DiffusionOptions {
  /** For gradients and eigenvectors it gives only the axes, and is "fsl" by default. */
  readonly order?: Convention;
  readonly bval?: string;
  readonly bvec?: string;
}

async function readAnyKind(files: Files, path: string, options: DiffusionOptions, task: Task): Promise<TensorField> {
  const { order = "fsl" } = options;
  const volume = await readVolume(files, path, task);
  const { frames, size, toWorld } = volume;
  if (frames > 6) {
    const values = await fitTensors(volume, await readGradients(files, path, frames, options), path, task);
    task.note(
      `${path}: Fitted tensors to its ${frames} images by weighted least squares, with gradients in "${order}" axes.`,
    );
    return { size, toWorld, values, axes: axesOf(order, toWorld) };
  }
  if (options.bval ?? options.bvec)
    throw new InputError({
      file: path,
      cause: `The study gives gradients for it, but a fit needs at least 7 frames, and it has ${frames}.`,
      ...advise`Name the raw images, or remove both files of gradients${by("head.diffusion.bval")}.`,
    });
  if (frames === 6) return tensorsOfVolume(volume, options.order, path, task);
  if (isEigenImage(path)) return readEigenImages(files, path, order, task);
  throw new InputError({
    file: path,
    cause: `A tensor has six values in each voxel, and this image has ${frames}.`,
    remedy:
      "Name a tensor image, raw diffusion images, or one of dtifit's images under its own name, such as dti_V1.nii.gz.",
  });
}

/** A tensor image, raw diffusion images with their gradients, or any one of the images that FSL's dtifit writes. */
export async function readTensors(
  files: Files,
  path: string,
  options: DiffusionOptions,
  task: Task,
): Promise<TensorField> {
  const field = await readAnyKind(files, path, options, task);
  const reversed = reversedAxis(field);
  if (reversed !== undefined)
    warnWith(
      task,
      `${path}: Its fibres would be much more continuous with the ${"xyz"[reversed]} of every direction reversed, so they are probably mirrored.`,
      advise`Check the signs of the gradients, and the convention of its axes${by("head.diffusion.order")}.`,
    );
  return field;
}
