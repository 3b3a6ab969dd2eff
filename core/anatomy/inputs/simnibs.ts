import type { Files } from "../../formats/files.js";
import { readVolume } from "../../formats/volumes/index.js";
import { joinMeshes } from "../../geometry/weld.js";
import type { Task } from "../../task.js";
import { finderIn, readFiducials, readSurface, type Anatomy } from "./anatomy.js";

/** An m2m folder of SimNIBS 4 (charm) or 3 (headreco), in the world frame of its images. */
export async function readSimnibsAnatomy(files: Files, folder: string, task: Task): Promise<Anatomy | undefined> {
  const find = finderIn(files, folder, task);
  const file = await find(["."], /^final_tissues\.nii(\.gz)?$/, /_final_contr\.nii(\.gz)?$/);
  if (file === undefined) return undefined;
  task.note(`${folder} is a SimNIBS subject.`);
  const t1 = await find(["."], /^T1\.nii(\.gz)?$/, /^T1fs_conform\.nii(\.gz)?$/);
  const fiducials = await find(["eeg_positions"], /^Fiducials\.csv$/);
  const sides = await Promise.all([/^lh\.central\.gii$/, /^rh\.central\.gii$/].map((name) => find(["surfaces"], name)));
  const cortex = sides.every((side) => side !== undefined)
    ? await Promise.all(sides.map((side) => readSurface(files, side, "mm")))
    : undefined;
  return {
    labels: { file, value: await readVolume(files, file, task) },
    t1: t1 === undefined ? undefined : { file: t1, value: await readVolume(files, t1, task) },
    cortex: cortex && joinMeshes(cortex.map(({ value }) => value)),
    landmarks: await readFiducials(files, fiducials, "mm"),
  };
}
