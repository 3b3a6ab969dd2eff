// A cohort, from its list to one summary. What is done is skipped, so to resume is to run the same command again.
import { mkdir, realpath } from "node:fs/promises";
import { join, resolve } from "node:path";
import { readBidsCohort } from "../../core/cohort/bids.js";
import { folderNames, shortHash, type Member } from "../../core/cohort/member.js";
import { outcomeOf, summaryTable, type Entry } from "../../core/cohort/summary.js";
import { readCohortTable } from "../../core/cohort/table.js";
import type { Machine } from "../../core/forward/method.js";
import { completeSettings } from "../../core/forward/options.js";
import { readStudy } from "../../core/study/read.js";
import { checkpoint, type Task } from "../../core/task.js";
import { counted, listed, oneLine } from "../../core/words.js";
import { checkOutputs, nodeFiles, writeAtomically } from "../files.js";
import type { ForwardOptions } from "../forward.js";
import { remove } from "../held.js";
import { uninterrupted } from "../interruption.js";
import { machineWith } from "../machine.js";
import { VERSION } from "../package.js";
import { TEMPLATE_FOLDER } from "../template.js";
import type { Execution } from "./executor.js";
import { localExecutor } from "./local.js";
import { withLock } from "./lock.js";
import { prepareJob, stillDone } from "./prepare.js";
import { JOB_FILES, readRecord, type Job, type Request } from "./record.js";
import { awaitEarlierJobs, slurmExecutor } from "./slurm.js";

export interface BatchOptions extends ForwardOptions {
  readonly out: string;
  readonly executor?: "local" | "slurm";
  readonly jobs?: number;
  readonly sbatch?: readonly string[];
  /** For the members that have none of their own. */
  readonly study?: string;
  readonly event?: readonly string[];
  readonly report?: boolean;
}

export const SUMMARY_FILE = "summary.tsv";
const LOCAL_PLAN = "local-plan.json";

/** Slurm's is named by its content, so that a node whose view of the disk lags cannot take an earlier plan for it. */
function planFile({ out, executor }: BatchOptions, text: string): string {
  return executor === "slurm" ? join(out, "slurm", `plan-${shortHash(text)}.json`) : join(out, LOCAL_PLAN);
}

function requestOf(member: Member, options: BatchOptions): Request {
  const { formulation, solver, tolerance, quadrature, report } = options;
  const study = member.study ?? (options.study && resolve(options.study));
  return {
    ...member,
    study,
    defaultEvents: options.event,
    formulation,
    solver,
    tolerance,
    quadrature,
    report,
    version: VERSION,
  };
}

/** One core for each job is the most efficient. A local batch shares out the cores that this would leave idle. */
function machineForEach(count: number, { executor, threads, jobs = Infinity }: BatchOptions, whole: Machine): Machine {
  if (executor === "slurm") return { threads: threads ?? 1, memoryBytes: Infinity };
  return { ...whole, threads: threads ?? Math.max(1, Math.floor(whole.threads / Math.min(count, jobs))) };
}

/** Gives a job for each entry that is not done and can be run, the largest first. The others get their outcome. */
async function plan(
  entries: readonly Entry[],
  requests: readonly Request[],
  options: BatchOptions,
  task: Task,
): Promise<[Job, Entry][]> {
  const open: [Request, Entry][] = [];
  for (const [k, entry] of entries.entries()) {
    const earlier = await stillDone(requests[k], join(options.out, entry.folder), task.signal);
    if (earlier) entry.outcome = earlier;
    else open.push([requests[k], entry]);
  }
  if (open.length < entries.length)
    task.note(`${entries.length - open.length} of ${counted(entries.length, "subject")} already done.`);
  const machine = machineForEach(open.length, options, machineWith());
  const planned: [Job, Entry][] = [];
  for (const [k, [request, entry]] of open.entries()) {
    await checkpoint(task, "Checking the subjects", k / open.length);
    try {
      const setting = { folder: join(options.out, entry.folder), machine, cache: options.cache };
      if (request.fault) entry.outcome = { state: "refused", message: request.fault };
      else planned.push([await prepareJob(request, setting, task.signal), entry]);
    } catch (error) {
      task.signal?.throwIfAborted();
      entry.outcome = outcomeOf(error);
    }
    if (entry.outcome.message) task.warn(`${oneLine(entry.subject)}: ${entry.outcome.message}`);
  }
  const unrecorded = planned.filter(([job]) => !job.localizes).map(([, { subject }]) => subject);
  if ((options.event ?? options.report) && unrecorded.length > 0)
    task.warn(`There is no recording for ${listed(unrecorded, 10)}, so only the leadfield is computed.`);
  return planned.sort(([a], [b]) => b.bytes - a.bytes);
}

async function execute(
  planned: readonly [Job, Entry][],
  options: BatchOptions,
  self: Execution["command"],
  task: Task,
): Promise<void> {
  const { out } = options;
  const jobs = planned.map(([job]) => job);
  for (const { folder } of jobs) {
    await mkdir(folder, { recursive: true });
    for (const name of JOB_FILES) await remove(join(folder, name));
  }
  const text = JSON.stringify(jobs);
  const path = planFile(options, text);
  await writeAtomically(path, text);
  let count = 0;
  const ended: Execution["ended"] = async (index, how) => {
    const [job, entry] = planned[index];
    entry.outcome = (await readRecord(job.folder)) ?? how;
    const { state, message } = entry.outcome;
    task.progress("Running the subjects", ++count / jobs.length);
    if (state === "done") task.note(`${oneLine(entry.subject)}: done (${count} of ${jobs.length}).`);
    else task.warn(`${oneLine(entry.subject)}: ${message}`);
  };
  task.progress("Running the subjects", 0);
  const executor = options.executor === "slurm" ? slurmExecutor(options.sbatch ?? []) : localExecutor(machineWith());
  await executor({ jobs, out, limit: options.jobs, ended, command: [...self, path, "--out", out, "--planned"] }, task);
}

/** `self` starts `headfield batch`. The summary is written however the batch ends. */
export async function runBatch(
  cohort: string,
  given: BatchOptions,
  self: Execution["command"],
  task: Task,
): Promise<Entry[]> {
  completeSettings(given);
  machineWith(given.threads);
  const read = (await nodeFiles.kind(cohort)) === "folder" ? readBidsCohort : readCohortTable;
  const members = await read(nodeFiles, resolve(cohort), task);
  if (given.study !== undefined) await readStudy(nodeFiles, given.study, TEMPLATE_FOLDER);
  await checkOutputs(
    [join(given.out, SUMMARY_FILE), join(given.out, LOCAL_PLAN)],
    [cohort, ...members.flatMap(({ study }) => study ?? [])],
  );
  await mkdir(given.out, { recursive: true });
  const options = { ...given, out: await realpath(given.out) };
  const entries = folderNames(members).map((name, k): Entry => {
    const { subject, recording } = members[k];
    return { subject, recording, folder: `subjects/${name}`, outcome: { state: "waiting" } };
  });
  return withLock(options.out, async () => {
    if (options.executor === "slurm") await awaitEarlierJobs(options.out, options.sbatch ?? [], task);
    const summarise = (): Promise<void> => writeAtomically(join(options.out, SUMMARY_FILE), summaryTable(entries));
    try {
      const planned = await plan(
        entries,
        members.map((member) => requestOf(member, options)),
        options,
        task,
      );
      await summarise();
      if (planned.length > 0) await uninterrupted(() => execute(planned, options, self, task));
    } finally {
      await summarise();
    }
    return entries;
  });
}
