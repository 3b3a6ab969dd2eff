// Node hears a signal only between two tasks of its main thread, and reading one large file can be a task of minutes.
// So the command works on a thread of its own, and the main one keeps the terminal and the signals.
import { SHARE_ENV, Worker, type MessagePort } from "node:worker_threads";
import { closeForExit, isInterruptible } from "../interruption.js";
import { reportFailure } from "./exit.js";
import type { TerminalTask } from "./terminal.js";

/** In ms: how long a command has to stop by itself, from the signal or from the last work that had to finish. */
const GRACE = 1000;
const POLL = 20;

type Action = Exclude<keyof TerminalTask, "signal">;
type Message = [action: Action, text: string, fraction: number];

/** The command's side: a task that passes everything to the main thread. */
export function remoteTask(port: MessagePort): TerminalTask {
  const interruption = new AbortController();
  port.once("message", () => interruption.abort()).unref();
  const send =
    (action: Action) =>
    (text = "", fraction = 0): void =>
      port.postMessage([action, text, fraction] satisfies Message);
  return {
    signal: interruption.signal,
    progress: send("progress"),
    note: (text) => send("note")(text),
    warn: (text) => send("warn")(text),
    print: send("print"),
    clearBar: send("clearBar"),
  };
}

function endAfterGrace(task: TerminalTask): void {
  let deadline = performance.now() + GRACE;
  const look = (): void => {
    if (!isInterruptible()) deadline = performance.now() + GRACE;
    else if (performance.now() > deadline && closeForExit()) process.exit(reportFailure(task.signal.reason, task));
  };
  setInterval(look, POLL).unref();
}

/** Runs `script` with this process's arguments as its data, and gives its exit status. */
export function runOnOwnThread(script: URL, task: TerminalTask): Promise<number> {
  const thread = new Worker(script, { workerData: process.argv, env: SHARE_ENV });
  thread.on("message", ([action, text, fraction]: Message) => task[action](text, fraction));
  const stop = (): void => {
    thread.postMessage("stop");
    endAfterGrace(task);
  };
  if (task.signal.aborted) stop();
  else task.signal.addEventListener("abort", stop);
  return new Promise((resolve) => {
    thread.on("error", (error) => resolve(reportFailure(error, task))).on("exit", resolve);
  });
}
