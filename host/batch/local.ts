// Runs jobs as child processes, as many at once as the cores and the memory hold.
import { spawn } from "node:child_process";
import { closeSync, openSync } from "node:fs";
import { join } from "node:path";
import type { Outcome } from "../../core/cohort/summary.js";
import type { Machine } from "../../core/forward/method.js";
import type { Execution, Executor } from "./executor.js";
import { LOG_FILE, type Job } from "./record.js";

/** A job that is alone always fits, as its solver was chosen to. */
export function fitsBeside(
  job: Job,
  running: readonly Job[],
  { threads, memoryBytes }: Machine,
  limit = Infinity,
): boolean {
  const total = (key: "threads" | "bytes"): number => running.reduce((sum, other) => sum + other[key], job[key]);
  return (
    running.length === 0 || (running.length < limit && total("threads") <= threads && total("bytes") <= memoryBytes)
  );
}

function start(
  { jobs, command: [program, ...args] }: Execution,
  index: number,
  signal?: AbortSignal,
): Promise<Outcome> {
  const log = openSync(join(jobs[index].folder, LOG_FILE), "a");
  // The channel tells the child when this process is gone, however it went.
  const child = spawn(program, [...args, String(index)], { stdio: ["ignore", log, log, "ipc"] });
  closeSync(log);
  const stop = (): void => void child.kill();
  signal?.addEventListener("abort", stop);
  return new Promise<Outcome>((resolve) => {
    child.on("error", ({ message }) => resolve({ state: "failed", message: `It could not be started: ${message}` }));
    child.on("exit", (status, killer) => {
      if (killer === "SIGKILL") resolve({ state: "stopped", message: "It was killed, by hand or for want of memory." });
      else if (killer === "SIGTERM" || killer === "SIGINT" || status === 130)
        resolve({ state: "stopped", message: "It was asked to stop." });
      else resolve({ state: "failed", message: `It ended with ${killer ?? `status ${status}`}. See its ${LOG_FILE}.` });
    });
  }).finally(() => signal?.removeEventListener("abort", stop));
}

export function localExecutor(machine: Machine): Executor {
  return async (execution, { signal }) => {
    const { jobs, limit } = execution;
    const waiting = new Set(jobs.keys());
    const running = new Map<Job, Promise<void>>();
    do {
      for (const index of signal?.aborted ? [] : waiting) {
        const job = jobs[index];
        if (!fitsBeside(job, [...running.keys()], machine, limit)) continue;
        waiting.delete(index);
        const ending = start(execution, index, signal).then((how) => execution.ended(index, how));
        running.set(
          job,
          ending.finally(() => running.delete(job)),
        );
      }
      if (running.size > 0) await Promise.race(running.values());
    } while (running.size > 0 || (waiting.size > 0 && !signal?.aborted));
    signal?.throwIfAborted();
  };
}
