import type { Files } from "../../formats/files.js";
import { scalpMesh } from "../../head/locate.js";
import { makeModel } from "../../head/placing/index.js";
import type { Subject } from "../../localize/subject.js";
import type { Recording } from "../../model/recording.js";
import type { Task } from "../../task.js";
import type { Study } from "../read.js";
import { describeWhiteMatter } from "../schema/white-matter.js";
import { loadAtlas } from "./atlas.js";
import { loadCheckedLandmarks, loadHead, loadSources } from "./index.js";
import { electrodesOfFile, electrodesOfRecording } from "./recording-electrodes.js";

/**
 * Loads a study's head for a recording. Its electrodes are those of `electrodeFile`, or else the study's file. A study
 * with a standard montage, or with no electrodes, gets the recording's own.
 */
export async function loadSubject(
  study: Study,
  { recording, electrodeFile }: { recording: Recording; electrodeFile?: string },
  files: Files,
  task: Task,
): Promise<Subject> {
  const head = await loadHead(study, files, task);
  const landmarks = await loadCheckedLandmarks(study, head, files, task);
  const context = { files, folder: study.folder, units: study.units, scalp: scalpMesh(head), landmarks };
  const own = typeof study.electrodes === "string" || study.electrodes?.file ? study.electrodes : undefined;
  const align = study.template ? "scaled" : own ? undefined : "rigid";
  const spec = electrodeFile === undefined ? own : ({ file: electrodeFile, align } as const);
  const electrodes = spec
    ? await electrodesOfFile(typeof spec === "string" ? { file: spec } : spec, recording, context, task)
    : await electrodesOfRecording(recording, study.template !== undefined, context, task);
  const model = makeModel(head, electrodes, await loadSources(study, head, files, task), task);
  return {
    file: study.path,
    model,
    isTemplate: study.template !== undefined,
    electrodeOrigin: electrodes.origin,
    atlas: await loadAtlas(study, model, landmarks, files, task),
    space: study.anatomy.space,
    whiteMatter: describeWhiteMatter(study.head),
  };
}
