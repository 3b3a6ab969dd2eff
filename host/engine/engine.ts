// Runs numerical work on threads of its own. The caller's thread stays free, and cancelling simply ends the others,
// which also returns all their memory.
import { readFileSync } from "node:fs";
import { MessageChannel, Worker } from "node:worker_threads";
import { InputError, type Problem } from "../../core/errors.js";
import type { Task } from "../../core/task.js";
import { packagePath } from "../package.js";
import { unpackError } from "./errors.js";
import type { Report, Role } from "./serve.js";

const OUT_OF_MEMORY: Problem = {
  file: "memory",
  cause: "The system refused the memory that the run asked for, although enough seemed to be free.",
  remedy: "Close other programs or lift the process's limits, or set HEADFIELD_MEMORY_GB to what it may really use.",
};

function isOutOfMemory(error: unknown): boolean {
  return (
    error instanceof Error && /allocation failed|could not allocate|out of memory|unable to grow/i.test(error.message)
  );
}

let compiled: WebAssembly.Module | undefined;

export function compiledKernels(): WebAssembly.Module {
  return (compiled ??= new WebAssembly.Module(readFileSync(packagePath("dist", "kernels.wasm"))));
}

function startThreads(script: string, threads: number): Worker[] {
  const kernels = compiledKernels();
  const channels = Array.from({ length: threads - 1 }, () => new MessageChannel());
  const start = (role: Role): Worker =>
    new Worker(script, {
      workerData: role,
      transferList: "leader" in role ? [role.leader] : role.followers,
      execArgv: [],
    });
  return [
    start({ kernels, followers: channels.map(({ port1 }) => port1) }),
    ...channels.map(({ port2 }) => start({ kernels, leader: port2 })),
  ];
}

/** `script` is a bundle that calls `serve`. The request may be a promise. */
export async function runOnThreads<Result>(
  script: string,
  request: unknown,
  threads: number,
  task: Task,
): Promise<Result> {
  task.signal?.throwIfAborted();
  const workers = startThreads(script, threads);
  let cancel = (): void => undefined;
  try {
    return await new Promise<Result>((resolve, reject) => {
      cancel = () => reject(task.signal?.reason);
      task.signal?.addEventListener("abort", cancel);
      for (const worker of workers) {
        worker.on("error", reject);
        worker.on("exit", () => reject(new Error("A computing thread ended before its work was done.")));
      }
      workers[0].on("message", (report: Report) => {
        try {
          if ("stage" in report) task.progress(report.stage, report.fraction);
          else if ("warning" in report) task.warn(report.warning);
          else if ("note" in report) task.note(report.note);
          else if ("error" in report) reject(unpackError(report.error));
          else resolve(report.result as Result);
        } catch (error) {
          reject(error);
        }
      });
      Promise.resolve(request)
        .then((ready) => workers[0].postMessage(ready))
        .catch(reject);
    });
  } catch (error) {
    throw isOutOfMemory(error) ? new InputError(OUT_OF_MEMORY) : error;
  } finally {
    task.signal?.removeEventListener("abort", cancel);
    // Returning their memory takes a while, which a caller with a result need not wait for.
    const ended = Promise.all(workers.map((worker) => worker.terminate()));
    if (task.signal?.aborted) await ended;
  }
}
