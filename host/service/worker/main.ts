// A worker of the service. It is given one call at a time.
import type { Task } from "../../../core/task.js";
import type { Handlers, WorkerCall } from "../calls.js";
import { failureOf } from "../failure.js";
import { CANCELLED, type Outcome, type Progress, type Request } from "../wire.js";
import { runFor, type Run } from "./run.js";

const PROGRESS_MS = 80;

type Calls = Partial<Handlers<WorkerCall, Run>>;

/** Loaded in this order until one has the call, so that the viewer starts without the solver. */
const MODULES: (() => Promise<{ calls: Calls }>)[] = [
  () => import("./recording.js"),
  () => import("./head.js"),
  () => import("./leadfield.js"),
  () => import("./sources.js"),
  () => import("./making.js"),
  () => import("./compare.js"),
];

async function answer(name: WorkerCall, argument: unknown, run: Run): Promise<unknown> {
  for (const load of MODULES) {
    const handler = (await load()).calls[name];
    if (handler) return handler(argument as never, run);
  }
  throw new RangeError(`No worker answers "${name}".`);
}

function taskFor(signal: AbortSignal, send: (news: Progress) => void): Task {
  let last = { stage: "", at: 0 };
  return {
    signal,
    warn: (warning) => send({ warning }),
    note: (note) => send({ note }),
    progress(stage, fraction) {
      if (stage === last.stage && performance.now() - last.at < PROGRESS_MS) return;
      last = { stage, at: performance.now() };
      send({ stage, fraction });
    },
  };
}

let current = new AbortController();

process.on("message", async (request: Request) => {
  if ("cancel" in request) return current.abort();
  const { signal } = (current = new AbortController());
  const send = (news: Progress | Outcome): void => void process.send?.({ ...news, id: request.id });
  const run = runFor(taskFor(signal, send));
  const outcome = await answer(request.name as WorkerCall, request.argument, run).then(
    (result) => ({ result }),
    (error: unknown) => ({ failure: signal.aborted ? CANCELLED : failureOf(error) }),
  );
  send({ read: Object.fromEntries(run.stamps) });
  send(outcome);
});
// Ctrl-C reaches every process of the terminal. It is the service's to act on, and its end is ours.
process.on("SIGINT", () => undefined);
process.on("disconnect", () => process.exit());
