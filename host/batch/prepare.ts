// A subject before it is started: whether it is done already, its checks, and what it will need.
import { join } from "node:path";
import type { Outcome } from "../../core/cohort/summary.js";
import { attempt, InputError, refuse, type Problem } from "../../core/errors.js";
import { predictRun } from "../../core/forward/bem/solve/run.js";
import type { Machine } from "../../core/forward/method.js";
import { completeSettings } from "../../core/forward/options.js";
import type { Analysis } from "../../core/localize/analysis.js";
import { targetTimes } from "../../core/localize/observe/index.js";
import type { Model } from "../../core/model/model.js";
import type { Recording } from "../../core/model/recording.js";
import { loadCortex, loadModel } from "../../core/study/load/index.js";
import { openSession } from "../../core/study/load/session.js";
import { loadSubject } from "../../core/study/load/subject.js";
import { readStudy, templateStudy, type Study } from "../../core/study/read.js";
import { withStudySettings } from "../../core/study/schema/forward.js";
import { quietTask } from "../../core/task.js";
import { checkOutputs, trackedFiles } from "../files.js";
import { mergedAnalysis } from "../localize.js";
import { TEMPLATE_FOLDER } from "../template.js";
import { analysisOf, areCurrent, finishedEarlier, JOB_FILES, stampsOf, type Job, type Request } from "./record.js";

/** A prediction is for one machine and for the solver alone. Other nodes are slower, and Node collects garbage late. */
const MARGIN = { bytes: 1.5, extraBytes: 3e8, seconds: 6, extraSeconds: 240 };
/** A localisation solves a second head for its 95 % region, and reads the recording. */
const LOCALIZING = { extraBytes: 5e8, seconds: 3 };

interface Loaded {
  readonly study: Study;
  readonly model: Model;
  readonly localizes: boolean;
  readonly inputs: readonly string[];
  readonly searched: Iterable<string>;
}

/** The remedy of `localize` names flags that a batch does not have. */
function checkTarget(recording: Recording, analysis: Analysis): void {
  const problems: Problem[] = [];
  attempt(problems, () => targetTimes(recording, analysis));
  const hasTarget = (analysis.time ?? analysis.events ?? analysis.seizure) !== undefined;
  const remedy = 'Give --event, a column "event" or "time", or an "analysis" in the study.';
  refuse(hasTarget ? problems : problems.map((problem) => ({ ...problem, remedy })));
}

/** Loads the subject as its job will, so that bad input never waits in a queue. */
async function load(request: Request, signal: AbortSignal | undefined): Promise<Loaded> {
  const task = { ...quietTask, signal };
  const files = trackedFiles();
  const study = await (request.study === undefined
    ? templateStudy(files, TEMPLATE_FOLDER)
    : readStudy(files, request.study, TEMPLATE_FOLDER));
  const analysis = mergedAnalysis(study, analysisOf(request));
  if (analysis.recording === undefined) {
    if ((request.electrodes ?? request.time ?? request.events ?? request.condition) !== undefined)
      throw new InputError({
        file: request.subject,
        cause: "It has an event, a time, a condition or electrodes for a recording, and no recording.",
        remedy: "Name one, or remove them.",
      });
    const model = await loadModel(study, files, task);
    return { study, model, localizes: false, inputs: [...files.inputs], searched: files.searched };
  }
  const { recording } = await openSession(analysis, study.folder, files, task);
  checkTarget(recording, analysis);
  const { model } = await loadSubject(study, { recording, electrodeFile: request.electrodes }, files, task);
  if (request.report) await loadCortex(study, files, task);
  const mri = request.report && study.anatomy.mri ? [study.anatomy.mri] : [];
  return { study, model, localizes: true, inputs: [...files.inputs, ...mri], searched: files.searched };
}

/** The outcome of an earlier run, if running it again would read the same files and give the same. */
export async function stillDone(request: Request, folder: string, signal?: AbortSignal): Promise<Outcome | undefined> {
  const record = await finishedEarlier(folder, request);
  if (!record || (await areCurrent(record.searched ?? {}))) return record;
  // Something has appeared where side files are looked for. Only loading tells whether it is one.
  const loaded = await load(request, signal).catch(() => signal?.throwIfAborted());
  return loaded && loaded.inputs.every((path) => Object.hasOwn(record.inputs, path)) ? record : undefined;
}

export async function prepareJob(
  request: Request,
  { folder, machine, cache }: { folder: string; machine: Machine; cache?: boolean },
  signal: AbortSignal | undefined,
): Promise<Job> {
  const { study, model, localizes, inputs, searched } = await load(request, signal);
  await checkOutputs(
    JOB_FILES.map((name) => join(folder, name)),
    inputs,
  );
  const predicted = predictRun(model, completeSettings(withStudySettings(study, request)), machine);
  const bytes = MARGIN.bytes * predicted.bytes + MARGIN.extraBytes + (localizes ? LOCALIZING.extraBytes : 0);
  return {
    folder,
    request,
    localizes,
    cache,
    inputs: await stampsOf(inputs),
    searched: await stampsOf(searched),
    threads: machine.threads,
    bytes: Math.min(machine.memoryBytes, bytes),
    seconds: MARGIN.seconds * predicted.seconds * (localizes ? LOCALIZING.seconds : 1) + MARGIN.extraSeconds,
  };
}
