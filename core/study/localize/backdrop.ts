import type { Volume } from "../../anatomy/image/volume.js";
import type { Files } from "../../formats/files.js";
import { readVolume } from "../../formats/volumes/index.js";
import type { Mesh } from "../../geometry/mesh.js";
import type { Task } from "../../task.js";
import { loadCortex } from "../load/index.js";
import { warnIfElsewhere } from "./geography.js";
import { type Subject } from "./subject.js";

/** What the maps are drawn on. */
export interface Backdrop {
  readonly mri?: Volume;
  readonly cortex?: Mesh;
}

export async function loadBackdrop({ study, model }: Subject, files: Files, task: Task): Promise<Backdrop> {
  const { positions: vertices, triangles } = model.sources;
  const file = study.anatomy.mri;
  const mri = file === undefined ? undefined : await readVolume(files, file, task);
  if (mri && file) warnIfElsewhere(mri, file, model, task);
  return { mri, cortex: triangles ? { vertices, triangles } : await loadCortex(study, files, task) };
}
