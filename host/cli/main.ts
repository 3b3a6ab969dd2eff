import { parentPort, workerData } from "node:worker_threads";
import { explainFailure } from "../files.js";
import { reportFailure } from "./exit.js";
import { terminalTask, type TerminalTask } from "./terminal.js";
import { remoteTask, runOnOwnThread } from "./thread.js";

async function run(task: TerminalTask): Promise<void> {
  await (await import("./program.js")).runProgram(process.argv.slice(2), task);
}

async function supervise(): Promise<void> {
  const interruption = new AbortController();
  const stop = (): void => interruption.abort();
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, stop);
  if (process.argv.includes("--planned")) {
    // A batch's local job ends with the command that started it.
    process.once("disconnect", stop).channel?.unref();
    if (process.connected === false) stop();
  }
  const task = terminalTask(interruption.signal);
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    // A reader such as `head` may close the pipe early.
    if (error.code !== "EPIPE") process.exitCode = reportFailure(explainFailure(error, "stdout"), task);
  });
  // There is nowhere to report it, and the work need not end for want of its log.
  process.stderr.on("error", () => undefined);
  const status = await runOnOwnThread(new URL(import.meta.url), task);
  process.exitCode ||= status;
}

if (parentPort) {
  process.argv = workerData as string[];
  await run(remoteTask(parentPort));
} else await supervise();
