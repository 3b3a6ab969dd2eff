import type { Files } from "../../formats/files.js";
import type { Model } from "../../model/model.js";
import type { Task } from "../../task.js";
import type { Study } from "../read.js";
import { loadModel } from "./index.js";

/** The model by which a study is compared with others. It has the study's own electrodes, or failing those its recording's. */
export async function loadComparedModel(study: Study, files: Files, task: Task): Promise<Model> {
  if (study.electrodes || study.analysis?.recording === undefined) return loadModel(study, files, task);
  const [{ openSession }, { loadSubject }] = await Promise.all([import("./session.js"), import("./subject.js")]);
  const { recording } = await openSession(study.analysis, study.folder, files, task);
  return (await loadSubject(study, { recording }, files, task)).model;
}
