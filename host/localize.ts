import { resolve } from "node:path";
import { InputError } from "../core/errors.js";
import { writeTable } from "../core/formats/text/table.js";
import { completeSettings } from "../core/forward/options.js";
import type { Analysis } from "../core/localize/analysis.js";
import { localize } from "../core/localize/index.js";
import { observe, targetTimes } from "../core/localize/observe/index.js";
import { describeResult } from "../core/localize/result/describe.js";
import type { Result } from "../core/localize/result/result.js";
import { suggestionRows } from "../core/localize/suggestions.js";
import type { Solve } from "../core/model/leadfield.js";
import { encodeMap, mapFormat } from "../core/report/maps.js";
import { hashInputs } from "../core/study/hash-inputs.js";
import { loadBackdrop } from "../core/study/load/backdrop.js";
import { openSession } from "../core/study/load/session.js";
import { loadSubject } from "../core/study/load/subject.js";
import { readStudy, templateStudy, type Study } from "../core/study/read.js";
import { withStudySettings } from "../core/study/schema/forward.js";
import { keepingWarnings, type Task } from "../core/task.js";
import { checkOutputs, trackedFiles, writeAtomically } from "./files.js";
import { forward, type ForwardOptions } from "./forward.js";
import { VERSION } from "./package.js";
import { TEMPLATE_FOLDER } from "./template.js";

export interface LocalizeJob {
  /** Without one, the head is the built-in one. */
  readonly study?: string;
  /** Takes the place of the study's own settings, key by key. Its paths, and `electrodes`, must be absolute. */
  readonly analysis: Analysis;
  readonly electrodes?: string;
  /** Files to write. */
  readonly out?: string;
  readonly report?: string;
  readonly maps?: readonly string[];
  readonly suggest?: string;
  readonly namePatient?: boolean;
  readonly forward?: ForwardOptions;
}

const FOR_ANY_RECORDING: readonly (keyof Analysis)[] = [
  "events",
  "band",
  "notch",
  "align",
  "latency",
  "method",
  "orientation",
  "snr",
  "uncertainty",
  "skullFactor",
  "electrodeErrorMm",
];

/**
 * A new time, label or window replaces whichever of them was saved. Marks, bad channels and the like belong to the
 * saved recording, and are not carried over to another.
 */
export function mergedAnalysis({ analysis: saved = {}, folder }: Study, given: Analysis): Analysis {
  const { recording } = saved;
  const isOther =
    recording !== undefined && given.recording !== undefined && resolve(folder, recording) !== given.recording;
  const kept = isOther ? Object.fromEntries(FOR_ANY_RECORDING.map((key) => [key, saved[key]])) : saved;
  const defined = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  const retargeted = (given.time ?? given.events ?? given.seizure) !== undefined;
  return { ...kept, ...(retargeted && { time: undefined, events: undefined, seizure: undefined }), ...defined };
}

/** The whole job, from files to files. All that can be refused is refused before the head is solved. */
export async function localizeFiles(job: LocalizeJob, outer: Task): Promise<Result> {
  const { out, report, maps = [], suggest } = job;
  const task = keepingWarnings(outer);
  const files = trackedFiles();
  const study = await (job.study === undefined
    ? templateStudy(files, TEMPLATE_FOLDER)
    : readStudy(files, job.study, TEMPLATE_FOLDER));
  const chosen = mergedAnalysis(study, job.analysis);
  const analysis = { ...chosen, uncertainty: chosen.uncertainty ?? (report === undefined ? undefined : true) };
  const options = withStudySettings(study, job.forward ?? {});
  const settings = completeSettings(options);
  if (suggest !== undefined && !analysis.events)
    throw new InputError({
      file: "--suggest",
      cause: "It needs marked events as a template.",
      remedy: "Give --event too.",
    });
  const session = await openSession(analysis, study.folder, files, task);
  const times = targetTimes(session.recording, analysis);
  const subject = await loadSubject(
    study,
    { recording: session.recording, electrodeFile: job.electrodes },
    files,
    task,
  );
  const backdrop = report !== undefined || maps.length > 0 ? await loadBackdrop(study, subject.model, files, task) : {};
  for (const path of maps) mapFormat(path, subject, backdrop);
  const observed = await observe(session, subject.model.electrodes, analysis, task);
  const outputs = [out, report, suggest, ...maps].filter((path) => path !== undefined);
  await checkOutputs(outputs, [...files.inputs, ...[study.anatomy.mri ?? []].flat()]);

  const solve: Solve = async (model, solving) => (await forward(model, options, solving)).leadfield;
  const localization = await localize(subject, observed, analysis, solve, task);
  const inputs = await hashInputs(files, [...files.inputs], task);
  const result = describeResult(localization, {
    version: VERSION,
    forward: settings,
    inputs,
    warnings: task.warnings,
    namePatient: job.namePatient,
  });

  const contents = new Map<string, string | Uint8Array>();
  if (report !== undefined) {
    const { renderReport } = await import("../core/report/index.js");
    contents.set(report, await renderReport({ localization, result, backdrop }, task));
  }
  for (const path of maps) contents.set(path, await encodeMap(path, { localization, result, backdrop }, task));
  if (suggest !== undefined) {
    const rows = await suggestionRows(
      observed,
      result.findings.map(({ label }) => label),
      [...times, ...(analysis.rejected ?? [])],
      task,
    );
    contents.set(suggest, writeTable(rows, /\.csv$/i.test(suggest) ? "," : "\t"));
  }
  if (out !== undefined) contents.set(out, `${JSON.stringify(result, null, 2)}\n`);
  task.signal?.throwIfAborted();
  for (const [path, content] of contents) await writeAtomically(path, content);
  return result;
}
