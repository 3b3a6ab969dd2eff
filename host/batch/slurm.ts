// Hands the jobs to Slurm as arrays, and watches its queue. Every name and path travels as an argument of its own.
import { execFile } from "node:child_process";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { shortHash } from "../../core/cohort/member.js";
import { InputError } from "../../core/errors.js";
import { counted } from "../../core/words.js";
import type { Task } from "../../core/task.js";
import { writeAtomically } from "../files.js";
import type { Execution, Executor } from "./executor.js";
import type { Job } from "./record.js";

const SCRIPT = `#!/bin/sh
first=$1
shift
exec "$@" "$((first + SLURM_ARRAY_TASK_ID))"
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

/** The tasks that are pending or running, each as "array_index". */
async function queued(out: string): Promise<Set<string>> {
  const lines = await slurm("squeue", [
    "--me",
    "--all",
    "--array",
    "--noheader",
    `--name=${nameOf(out)}`,
    "--format=%i",
  ]);
  return new Set(lines.split(/\s+/).filter(Boolean));
}

/** Reports the queue until it holds none of the batch's jobs. */
async function watch(
  out: string,
  { signal }: Task,
  report?: (tasks: ReadonlySet<string>) => Promise<void>,
): Promise<void> {
  const start = performance.now();
  for (let failures = 0; ;) {
    const tasks = await queued(out).catch((error: unknown) => {
      if (++failures > PATIENCE) throw error;
    });
    if (tasks) {
      failures = 0;
      await report?.(tasks);
      if (tasks.size === 0) return;
    }
    await sleep(Math.min(POLL.most, POLL.least + POLL.share * (performance.now() - start)), undefined, { signal });
  }
}

/** Refuses at once if there is no Slurm. An earlier command's jobs are waited for, and not submitted twice. */
export async function awaitEarlierJobs(out: string, task: Task): Promise<void> {
  const { size } = await queued(out);
  if (size === 0) return;
  task.note(`Waiting for ${counted(size, "job")} of an earlier run, named ${nameOf(out)} in Slurm's queue.`);
  await watch(out, task);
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
): Promise<string> {
  const own = jobs.slice(first, first + count);
  const most = (key: "bytes" | "seconds" | "threads"): number => Math.max(...own.map((job) => job[key]));
  const needs = [
    `--cpus-per-task=${most("threads")}`,
    `--mem=${Math.ceil(most("bytes") / 2 ** 20)}M`,
    `--time=${Math.ceil(most("seconds") / 60)}`,
  ];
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
  const id = /^(\d+)(;.*)?$/m.exec(answer)?.[1];
  if (!id)
    throw new InputError({
      file: "sbatch",
      cause: `It gave no job's number: "${answer.trim()}".`,
      remedy: "Check --sbatch.",
    });
  task.note(`Submitted ${counted(count, "job")} as array ${id}, with ${[...needs, ...extra].join(" ")}.`);
  return id;
}

async function lastWords(out: string, id: string): Promise<string> {
  const log = await readFile(join(out, "slurm", `${id}.log`), "utf8").catch(() => "");
  const said = log.split("\n").findLast((line) => line.startsWith("slurm"));
  return `Slurm's job ${id} ended before its work did. ${said ?? "It was cancelled or killed, or could not start."}`;
}

/** `extra` are more arguments for sbatch, which take the place of ours. */
export function slurmExecutor(extra: readonly string[]): Executor {
  return async (execution, task) => {
    const { jobs, out } = execution;
    const open = new Map<string, number>();
    try {
      for (const { first, count } of splitIntoArrays(jobs)) {
        task.signal?.throwIfAborted();
        const id = await submit(execution, first, count, extra, task).catch((error: unknown) => {
          if (error instanceof InputError) return error;
          throw error;
        });
        for (let k = 0; k < count; k++) {
          if (typeof id === "string") open.set(`${id}_${k}`, first + k);
          else await execution.ended(first + k, { state: "refused", message: id.message });
        }
      }
      await watch(out, task, async (tasks) => {
        for (const [id, index] of open) {
          if (tasks.has(id)) continue;
          open.delete(id);
          await execution.ended(index, { state: "stopped", message: await lastWords(out, id) });
        }
      });
    } catch (error) {
      if (task.signal?.aborted) await slurm("scancel", ["--me", `--name=${nameOf(out)}`]);
      throw error;
    }
  };
}
