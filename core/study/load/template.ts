import { STUDY_FILES } from "../../anatomy/meshing/study.js";
import type { Template } from "../../anatomy/meshing/template.js";
import type { Files } from "../../formats/files.js";
import { readVolume } from "../../formats/volumes/index.js";
import type { Task } from "../../task.js";
import { readStudy } from "../read.js";
import { loadMesh } from "./frames.js";

export async function loadTemplate(files: Files, templateFolder: string, task: Task): Promise<Template> {
  const study = await readStudy(files, files.join(templateFolder, STUDY_FILES.study));
  return {
    innerSkull: await loadMesh({ file: STUDY_FILES.inner_skull }, study, study, files, task),
    labels: {
      volume: await readVolume(files, files.join(templateFolder, STUDY_FILES.labels), task),
      names: study.anatomy.labels?.names ?? {},
    },
  };
}
