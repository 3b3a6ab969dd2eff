import { advise, by } from "../../advice.js";
import { InputError } from "../../errors.js";
import type { Files } from "../../formats/files.js";
import { openRecording, readCovariance } from "../../formats/recordings/index.js";
import { readMarks } from "../../formats/recordings/marks/index.js";
import type { Analysis } from "../../localize/analysis.js";
import type { Session } from "../../localize/session.js";
import { isArtefact, isBoundary, withChannelsApart } from "../../model/marks.js";
import { warnOfNearLabels } from "../../signal/marks.js";
import { renameChannels, warnOfTakenNames } from "../../signal/naming.js";
import type { Task } from "../../task.js";

/** The analysis' paths are relative to `folder`. */
export async function openSession(analysis: Analysis, folder: string, files: Files, task: Task): Promise<Session> {
  if (analysis.recording === undefined) {
    const remedy = advise`Name one${by("analysis.recording")}, or a study that does.`;
    throw new InputError({ file: "--recording", cause: "No recording is named.", ...remedy });
  }
  const options = { condition: analysis.condition, event: analysis.events?.[0] };
  const opened = await openRecording(files, files.join(folder, analysis.recording), options, task);
  const given =
    typeof analysis.marks === "string"
      ? await readMarks(files, files.join(folder, analysis.marks), opened, task)
      : analysis.marks && withChannelsApart(analysis.marks.map((mark) => ({ ...mark, duration: 0 })));
  const kept = opened.marks.filter(({ label }) => !given || isBoundary(label) || isArtefact(label));
  const marks = [...kept, ...(given ?? [])].sort((a, b) => a.time - b.time);
  warnOfNearLabels(marks, analysis.events ?? [], opened.path, task);
  const path = analysis.noiseCov && files.join(folder, analysis.noiseCov);
  const covariance = path ? { ...(await readCovariance(files, path)), path } : undefined;
  const session = renameChannels({ ...opened, marks }, covariance, analysis.rename);
  warnOfTakenNames(opened, session.recording, task);
  return session;
}
