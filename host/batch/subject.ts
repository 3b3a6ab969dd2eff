// One subject: the checks and the prediction before it is started, and its work, which has a process of its own.
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { figuresOf, type Figures, type Outcome } from "../../core/cohort/summary.js";
import { InputError } from "../../core/errors.js";
import { completeMethod } from "../../core/forward/options.js";
import type { Machine } from "../../core/forward/plan.js";
import { predictRun } from "../../core/forward/run.js";
import type { Analysis } from "../../core/study/analysis.js";
import { loadModel } from "../../core/study/load/index.js";
import { targetTimes } from "../../core/study/localize/index.js";
import { keepingWarnings } from "../../core/study/localize/provenance.js";
import { loadSubject, openSession } from "../../core/study/localize/subject.js";
import { withStudyMethod } from "../../core/study/schema/method.js";
import { readStudy, templateStudy } from "../../core/study/read.js";
import { quietTask, type Task } from "../../core/task.js";
import { printable } from "../cli/terminal.js";
import { checkOutputs, trackedFiles } from "../files.js";
import { solveStudy } from "../leadfield.js";
import { localizeFiles, mergedAnalysis } from "../localize.js";
import { TEMPLATE_FOLDER } from "../template.js";
import {
  LOG_FILE,
  OUTPUT_NAMES,
  OUTPUTS,
  RECORD_FILE,
  stampsOf,
  writeRecord,
  type Job,
  type Request,
} from "./record.js";

/** A prediction is for one machine and for the solver alone. Other nodes are slower, and Node collects garbage late. */
const MARGIN = { bytes: 1.5, extraBytes: 3e8, seconds: 6, extraSeconds: 240 };
/** A localisation solves a second head for its 95 % region, and reads the recording. */
const LOCALIZING = { extraBytes: 5e8, seconds: 3 };

function analysisOf({ recording, events, time, condition }: Request): Analysis {
  return { recording, events: events && [...events], time, condition };
}

export function outcomeOf(error: unknown): Outcome {
  if (error instanceof InputError) return { state: "refused", message: error.message };
  return { state: "failed", message: error instanceof Error ? error.message : String(error) };
}

/** Loads the subject as its job will, so that bad input never waits in a queue. */
export async function prepareJob(
  request: Request,
  { folder, machine, cache }: { folder: string; machine: Machine; cache?: boolean },
  signal: AbortSignal | undefined,
): Promise<Job> {
  const task = { ...quietTask, signal };
  const files = trackedFiles();
  const study = await (request.study === undefined
    ? templateStudy(files, TEMPLATE_FOLDER)
    : readStudy(files, request.study, TEMPLATE_FOLDER));
  const analysis = mergedAnalysis(study, analysisOf(request));
  const localizes = analysis.recording !== undefined;
  const { recording } = localizes ? await openSession(analysis, study.folder, files, task) : {};
  if (!recording && (request.electrodes ?? request.time ?? request.events ?? request.condition) !== undefined)
    throw new InputError({
      file: request.subject,
      cause: "It has settings for a recording, and no recording.",
      remedy: "Name one, or remove them.",
    });
  if (recording) targetTimes(recording, analysis);
  const model = recording
    ? (await loadSubject(study, { recording, electrodeFile: request.electrodes }, files, task)).model
    : await loadModel(study, files, task);
  const inputs = [...files.inputs, ...(request.report && study.anatomy.mri ? [study.anatomy.mri] : [])];
  await checkOutputs(
    [...OUTPUT_NAMES, RECORD_FILE, LOG_FILE].map((name) => join(folder, name)),
    inputs,
  );
  const { bytes, seconds } = predictRun(model, completeMethod(withStudyMethod(study, request)), machine);
  return {
    folder,
    request,
    localizes,
    cache,
    inputs: await stampsOf(inputs),
    threads: machine.threads,
    bytes: Math.min(
      machine.memoryBytes,
      MARGIN.bytes * bytes + MARGIN.extraBytes + (localizes ? LOCALIZING.extraBytes : 0),
    ),
    seconds: MARGIN.seconds * seconds * (localizes ? LOCALIZING.seconds : 1) + MARGIN.extraSeconds,
  };
}

async function work({ folder, request, localizes, threads, cache }: Job, task: Task): Promise<Figures[]> {
  const { study, electrodes, formulation, solver, tolerance, quadrature } = request;
  const forward = { formulation, solver, tolerance, quadrature, threads, cache };
  if (localizes || study === undefined) {
    const report = request.report ? join(folder, OUTPUTS.report) : undefined;
    const out = join(folder, OUTPUTS.result);
    return figuresOf(
      await localizeFiles({ study, electrodes, analysis: analysisOf(request), out, report, forward }, task),
    );
  }
  const solved = await solveStudy(
    study,
    { ...forward, out: join(folder, OUTPUTS.leadfield), stats: join(folder, OUTPUTS.stats) },
    task,
  );
  const { model } = solved;
  return [
    {
      head: solved.study.template ? "template" : "own",
      electrodes: model.electrodes.length,
      sources: model.sources.tissues.length,
    },
  ];
}

/** Leaves a record of whatever happens, unless the job is stopped. */
export async function runJob(job: Job, signal: AbortSignal): Promise<Outcome> {
  const log = (line: string): void => appendFileSync(join(job.folder, LOG_FILE), `${printable(line)}\n`);
  let shown = "";
  const progress = (stage: string): void => {
    if (stage !== shown) log(`${(shown = stage)}…`);
  };
  const task = keepingWarnings({ signal, progress, note: log, warn: (message) => log(`warning: ${message}`) });
  log(`Started at ${new Date().toISOString()} as process ${process.pid}.`);
  let outcome: Outcome;
  try {
    const figures = await work(job, task);
    const extra = { warnings: task.warnings.length, seconds: Number(process.uptime().toFixed(1)) };
    outcome = { state: "done", figures: figures.map((each) => ({ ...each, ...extra })) };
  } catch (error) {
    signal.throwIfAborted();
    outcome = outcomeOf(error);
    log(`error: ${outcome.state === "failed" ? ((error as Error).stack ?? outcome.message) : outcome.message}`);
  }
  await writeRecord(job, outcome);
  return outcome;
}
