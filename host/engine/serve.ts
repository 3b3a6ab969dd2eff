// What runs inside each of the engine's threads.
import { parentPort, workerData, type MessagePort } from "node:worker_threads";
import type { Routines, Thread } from "../../core/parallel/thread.js";
import { reportingTask, type News, type Task } from "../../core/task.js";
import { packError, type PackedError } from "./errors.js";
import { follow, lead } from "./team.js";

export type Role = { kernels: WebAssembly.Module } & ({ leader: MessagePort } | { followers: MessagePort[] });

export type Report = News | { result: unknown } | { error: PackedError };

const REPORT_EVERY_MS = 50;

/** The leader runs `work` on the request that it is sent. The other threads wait for its loops. */
export function serve<Request>(
  routines: Routines,
  work: (thread: Thread, request: Request, task: Task) => unknown,
): void {
  const role = workerData as Role;
  const report = (message: Report): void => parentPort?.postMessage(message);
  if ("leader" in role) return follow(role.kernels, routines, role.leader);
  const thread = lead(role.kernels, routines, role.followers);
  // Listening on keeps the threads alive until the engine has the result, and ends them itself.
  parentPort?.on("message", (request: Request) => {
    try {
      report({ result: work(thread, request, reportingTask(report, REPORT_EVERY_MS)) });
    } catch (error) {
      report({ error: packError(error) });
    }
  });
}
