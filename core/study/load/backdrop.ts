import type { Files } from "../../formats/files.js";
import { readVolume } from "../../formats/volumes/index.js";
import type { Backdrop } from "../../model/backdrop.js";
import type { Model } from "../../model/model.js";
import type { Task } from "../../task.js";
import type { Study } from "../read.js";
import { warnIfElsewhere } from "./atlas.js";
import { loadCortex } from "./index.js";

export async function loadBackdrop(study: Study, model: Model, files: Files, task: Task): Promise<Backdrop> {
  const { positions: vertices, triangles } = model.sources;
  const file = study.anatomy.mri;
  const mri = file === undefined ? undefined : await readVolume(files, file, task);
  if (mri && file) warnIfElsewhere(mri, file, model, task);
  return { mri, cortex: triangles ? { vertices, triangles } : await loadCortex(study, files, task) };
}
