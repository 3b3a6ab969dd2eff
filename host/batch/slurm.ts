// Hands the jobs to Slurm as arrays, and watches its queue. Every name and path travels as an argument of its own.
import { execFile } from "node:child_process";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { shortHash } from "../../core/cohort/member.js";
import { InputError } from "../../core/errors.js";
import type { Task } from "../../core/task.js";
import { counted } from "../../core/words.js";
import { writeAtomically } from "../files.js";
import type { Execution, Executor } from "./executor.js";
import { DISK_DELAY, type Job } from "./record.js";
import { CUT_OFF, lookAtEnd } from "./slurm-log.js";
import { clustersAskedFor, withoutOverridden } from "./slurm-options.js";

/** With the trap, the shell waits while a job that is cancelled tidies up. A job with a record ends with 0, 1 or 2. */
const SCRIPT = `#!/bin/sh
first=$1
shift
trap : INT TERM
"$@" "$((first + SLURM_ARRAY_TASK_ID))"
status=$?
[ $status -le 2 ] || echo "${CUT_OFF} $status."
exit $status
`;
/** Slurm's default limit on the size of an array. */
const LARGEST_ARRAY = 1000;
/** All of an array get the same memory, so jobs that need less than this share of it go into another. */
const LEAST_SHARE = 0.5;
/** In ms. The queue is asked less often as the wait grows, as its controller serves a whole cluster. */
const POLL = { least: 500, most: 30_000, share: 0.05 };
/** How many answers in a row may fail, as they do while a controller restarts. */
const PATIENCE = 10;

function slurm(program: string, args: readonly string[]): Promise<string> {
  // A user's defaults for squeue and scancel would hide jobs from them.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(SQUEUE|SCANCEL)_/.test(name)));
  return new Promise((resolve, reject) =>
    execFile(program, args, { env, maxBuffer: 2 ** 26 }, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      const [cause, remedy] =
        error.code === "ENOENT"
          ? [
              "This program of Slurm's was not found.",
              "Run the batch on a cluster's login node, or leave out --executor slurm.",
            ]
          : [
              `It answered: ${stderr.trim() || error.message}`,
              "Check that Slurm is up, and give what the cluster asks for with --sbatch.",
            ];
      reject(new InputError({ file: program, cause, remedy }));
    }),
  );
}

/** Slurm finds a batch's jobs by this, even after the command that submitted them is gone. */
const nameOf = (out: string): string => `headfield-${shortHash(out)}`;

/** The arguments that pick out a batch's jobs, for squeue and scancel. */
function selection(out: string, clusters: Iterable<string>): string[] {
  const list = [...new Set(clusters)].join();
  return ["--me", `--name=${nameOf(out)}`, ...(list ? [`--clusters=${list}`] : [])];
}

/** The tasks that are pending or running, each as "array_index". Each cluster's have a heading, whatever is asked. */
async function queued(jobs: readonly string[]): Promise<string[]> {
  const lines = await slurm("squeue", [...jobs, "--all", "--array", "--noheader", "--format=%i"]);
  return lines.match(/(?<=^ *)\d\S*/gm) ?? [];
}

/** Asks for the queue until `isOver` says so. */
async function watch(
  jobs: readonly string[],
  { signal }: Task,
  isOver: (tasks: ReadonlySet<string>) => boolean | Promise<boolean>,
): Promise<void> {
  const start = performance.now();
  for (let failures = 0; ;) {
    const tasks = await queued(jobs).catch((error: unknown) => {
      if (++failures > PATIENCE) throw error;
    });
    if (tasks) {
      failures = 0;
      if (await isOver(new Set(tasks))) return;
    }
    await sleep(Math.min(POLL.most, POLL.least + POLL.share * (performance.now() - start)), undefined, { signal });
  }
}

/** Refuses at once if there is no Slurm. An earlier command's jobs are waited for, and not submitted twice. */
export async function awaitEarlierJobs(out: string, extra: readonly string[], task: Task): Promise<void> {
  const jobs = selection(out, clustersAskedFor(extra, process.env));
  const { length } = await queued(jobs);
  if (length === 0) return;
  task.note(`Waiting for ${counted(length, "job")} of an earlier run, named ${nameOf(out)} in Slurm's queue.`);
  await watch(jobs, task, (tasks) => tasks.size === 0);
}

/** The first index and the size of each array. `jobs` are in falling order of memory. */
export function splitIntoArrays(jobs: readonly Pick<Job, "bytes">[]): { first: number; count: number }[] {
  const arrays: { first: number; count: number }[] = [];
  jobs.forEach(({ bytes }, index) => {
    const last = arrays.at(-1);
    if (last && last.count < LARGEST_ARRAY && bytes >= LEAST_SHARE * jobs[last.first].bytes) last.count++;
    else arrays.push({ first: index, count: 1 });
  });
  return arrays;
}

async function submit(
  { jobs, command, out, limit }: Execution,
  first: number,
  count: number,
  extra: readonly string[],
  task: Task,
): Promise<{ id: string; cluster?: string }> {
  const own = jobs.slice(first, first + count);
  const most = (key: "bytes" | "seconds" | "threads"): number => Math.max(...own.map((job) => job[key]));
  const predicted = [
    `--cpus-per-task=${most("threads")}`,
    `--mem=${Math.ceil(most("bytes") / 2 ** 20)}M`,
    `--time=${Math.ceil(most("seconds") / 60)}`,
  ];
  const needs = withoutOverridden(predicted, extra, process.env);
  const folder = join(out, "slurm");
  const script = join(folder, "job.sh");
  await writeAtomically(script, SCRIPT);
  // Slurm reads "%" in the path of a log as a pattern, and a backslash there turns all patterns off.
  const log = folder.includes("\\") ? "/dev/null" : join(folder.replaceAll("%", "%%"), "%A_%a.log");
  const fixed = [
    "--parsable",
    `--job-name=${nameOf(out)}`,
    `--output=${log}`,
    `--array=0-${count - 1}${limit ? `%${limit}` : ""}`,
  ];
  const answer = await slurm("sbatch", [...needs, ...extra, ...fixed, script, String(first), ...command]);
  const [, id, cluster] = /^(\d+)(?:;(.*))?$/m.exec(answer) ?? [];
  if (!id)
    throw new InputError({
      file: "sbatch",
      cause: `It gave no job's number: "${answer.trim()}".`,
      remedy: "Check --sbatch.",
    });
  const options = [...needs, ...extra].join(" ") || "what the SBATCH_ variables ask for";
  task.note(`Submitted ${counted(count, "job")} as array ${id}, with ${options}.`);
  return { id, cluster };
}

/** `extra` are more arguments for sbatch, which take the place of ours. */
export function slurmExecutor(extra: readonly string[]): Executor {
  return async (execution, task) => {
    const { jobs, out } = execution;
    const clusters = clustersAskedFor(extra, process.env);
    const open = new Set<{ id: string; index: number; leftAt?: number }>();
    try {
      for (const { first, count } of splitIntoArrays(jobs)) {
        task.signal?.throwIfAborted();
        const array = await submit(execution, first, count, extra, task).catch((error: unknown) => {
          if (error instanceof InputError) return error;
          throw error;
        });
        for (let k = 0; k < count; k++) {
          if ("id" in array) open.add({ id: `${array.id}_${k}`, index: first + k });
          else await execution.ended(first + k, { state: "refused", message: array.message });
        }
        if ("id" in array && array.cluster && !clusters.includes("all")) clusters.push(array.cluster);
      }
      await watch(selection(out, clusters), task, async (tasks) => {
        for (const job of open) {
          job.leftAt = tasks.has(job.id) ? undefined : (job.leftAt ?? Date.now());
          if (job.leftAt === undefined) continue;
          const { isKnown, why } = await lookAtEnd(out, job.id, jobs[job.index].folder);
          if (!isKnown && Date.now() - job.leftAt < DISK_DELAY) continue;
          open.delete(job);
          await execution.ended(job.index, { state: "stopped", message: why });
        }
        return open.size === 0;
      });
    } catch (error) {
      if (task.signal?.aborted) await slurm("scancel", selection(out, clusters));
      throw error;
    }
  };
}
