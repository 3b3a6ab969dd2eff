// A subject's work, which has a process of its own.
import { appendFileSync, existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { figuresOf, outcomeOf, type Figures, type Outcome } from "../../core/cohort/summary.js";
import { readStudy } from "../../core/study/read.js";
import { keepingWarnings, type Task } from "../../core/task.js";
import { printable } from "../../core/words.js";
import { explainFailure, nodeFiles } from "../files.js";
import { solveStudy } from "../leadfield.js";
import { localizeFiles } from "../localize.js";
import { TEMPLATE_FOLDER } from "../template.js";
import { analysisOf, DISK_DELAY, LOG_FILE, OUTPUTS, writeRecord, type Job } from "./record.js";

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
async function runJob(job: Job, signal: AbortSignal): Promise<Outcome> {
  const logFile = join(job.folder, LOG_FILE);
  const log = (line: string): void => {
    try {
      appendFileSync(logFile, `${printable(line)}\n`);
    } catch (error) {
      throw explainFailure(error, logFile);
    }
  };
  let shown = "";
  const progress = (stage: string): void => {
    if (stage !== shown) log(`${(shown = stage)}…`);
  };
  const task = keepingWarnings({ signal, progress, note: log, warn: (message) => log(`warning: ${message}`) });
  log(`Started at ${new Date().toISOString()} as process ${process.pid}.`);
  let outcome: Outcome;
  try {
    const figures = await work(job, task);
    const { study } = job.request;
    const doubts = study && (await readStudy(nodeFiles, study, TEMPLATE_FOLDER)).head.doubts?.join(" ");
    const extra = { warnings: task.warnings.length, seconds: Number(process.uptime().toFixed(1)), doubts };
    outcome = { state: "done", figures: figures.map((each) => ({ ...each, ...extra })) };
  } catch (error) {
    signal.throwIfAborted();
    outcome = outcomeOf(error);
    log(`error: ${outcome.state === "failed" ? ((error as Error).stack ?? outcome.message) : outcome.message}`);
  }
  await writeRecord(job, outcome);
  return outcome;
}

/** What the batch has just made may not show on this machine yet. */
async function appearance(path: string, signal: AbortSignal): Promise<void> {
  const deadline = Date.now() + DISK_DELAY;
  while (!existsSync(path) && Date.now() < deadline) await sleep(500, undefined, { signal });
}

/** What each job's process runs. Its solver is chosen within the memory that was set aside for it. */
export async function runPlannedJob(path: string, index: number, signal: AbortSignal): Promise<Outcome> {
  await appearance(path, signal);
  const job = (JSON.parse(await readFile(path, "utf8")) as Job[])[index];
  await appearance(job.folder, signal);
  process.env.HEADFIELD_MEMORY_GB = String(job.bytes / 1e9);
  return runJob(job, signal);
}
