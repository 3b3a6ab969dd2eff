import { advise, by } from "../../advice.js";
import { headMisfit, scalpMisfit } from "../../anatomy/image/fit.js";
import { poseMisfit } from "../../anatomy/image/pose.js";
import { keep, type Problem } from "../../errors.js";
import type { Files } from "../../formats/files.js";
import { readVolume } from "../../formats/volumes/index.js";
import { innerSkullOf } from "../../head/inner-skull.js";
import { scalpMesh } from "../../head/locate.js";
import { skullTissues } from "../../head/roles.js";
import type { Head } from "../../model/head.js";
import type { Volume } from "../../model/volume.js";
import { warnWith, type Task } from "../../task.js";
import type { Study } from "../read.js";

/** How an image misses a head, grossly or by a turn, as a sentence. Undefined if it fits. */
export function mriMisfit(image: Volume, head: Head): string | undefined {
  const misfit = headMisfit(image, head);
  if (misfit !== undefined || skullTissues(head).length === 0) return misfit;
  const scalp = scalpMesh(head);
  // An image that fits the head but not its scalp holds the brain alone.
  return poseMisfit(image, scalpMisfit(image, scalp) === undefined ? scalp : innerSkullOf(head));
}

/** Warns if the study's image is not of its head. Nothing is solved on it, so one that cannot be read is a warning too. */
export async function checkMri({ anatomy, template }: Study, head: Head, files: Files, task: Task): Promise<void> {
  const file = anatomy.mri;
  if (file === undefined || file === template?.anatomy.mri) return;
  const problems: Problem[] = [];
  const image = await readVolume(files, file, task).catch((error: unknown) => keep(problems, error));
  if (!image) return task.warn(`${file}: The study's MRI cannot be drawn on. ${problems[0].cause}`);
  const misfit = mriMisfit(image, head);
  if (misfit === undefined) return;
  const remedy = template
    ? advise`The head is the built-in one: make one from this image${by("mesh")}.`
    : advise`Give one that is this patient's, and in the frame of the surfaces${by("mri")}.`;
  warnWith(
    task,
    `${file}: The MRI does not fit the head's surfaces, so what is drawn on it is in the wrong place. ${misfit}`,
    remedy,
  );
}
