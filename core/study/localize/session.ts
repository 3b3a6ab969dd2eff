import { InputError } from "../../errors.js";
import type { Files } from "../../formats/files.js";
import { openRecording, readCovariance } from "../../formats/recordings/index.js";
import { readMarks } from "../../formats/recordings/marks/index.js";
import { isArtefact, isBoundary } from "../../signal/marks.js";
import type { Covariance, Recording } from "../../signal/recording.js";
import type { Task } from "../../task.js";
import { listed } from "../../words.js";
import type { Analysis } from "../schema/analysis.js";

/** A recording, with the marks and the noise covariance that the analysis gives it. */
export interface Session {
  readonly recording: Recording;
  readonly covariance?: Covariance & { readonly path: string };
}

/** The analysis' paths are relative to `folder`. */
export async function openSession(analysis: Analysis, folder: string, files: Files, task: Task): Promise<Session> {
  if (analysis.recording === undefined) {
    const remedy = 'Give --recording, or "recording" in the study\'s "analysis".';
    throw new InputError({ file: "--recording", cause: "No recording is named.", remedy });
  }
  const options = { condition: analysis.condition, event: analysis.events?.[0] };
  const opened = await openRecording(files, files.join(folder, analysis.recording), options, task);
  const given =
    typeof analysis.marks === "string"
      ? await readMarks(files, files.join(folder, analysis.marks), opened, task)
      : analysis.marks?.map((mark) => ({ ...mark, duration: 0 }));
  const marks = given && [...opened.marks.filter(({ label }) => isBoundary(label) || isArtefact(label)), ...given];
  const path = analysis.noiseCov && files.join(folder, analysis.noiseCov);
  const covariance = path ? { ...(await readCovariance(files, path)), path } : undefined;
  const rename = new Map(Object.entries(analysis.rename ?? {}));
  const strays = [...rename.keys()].filter((name) => !opened.channels.some((channel) => channel.name === name));
  if (strays.length > 0) {
    const cause = `It has no channel ${listed(strays)}.`;
    throw new InputError({ file: opened.path, cause, remedy: 'Correct "rename" in the study\'s "analysis".' });
  }
  const newName = (name: string): string => rename.get(name) ?? name;
  const renamed = <Named extends { readonly names: readonly string[] }>(named: Named): Named => ({
    ...named,
    names: named.names.map(newName),
  });
  const channels = opened.channels.map((channel) => ({ ...channel, name: newName(channel.name) }));
  const recording = { ...opened, channels, projectors: opened.projectors?.map(renamed) };
  return {
    recording: marks ? { ...recording, marks: marks.sort((a, b) => a.time - b.time) } : recording,
    covariance: covariance && {
      ...renamed(covariance),
      bad: covariance.bad.map(newName),
      projectors: covariance.projectors?.map(renamed),
    },
  };
}
