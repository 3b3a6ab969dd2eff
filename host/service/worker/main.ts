// A worker of the service. It is given one call at a time.
import { reportingTask } from "../../../core/task.js";
import type { Handlers, WorkerCall } from "../calls.js";
import { failureOf } from "../failure.js";
import { CANCELLED, type Outcome, type Progress, type Request } from "../wire.js";
import { trackedTask, type TrackedTask } from "./tracked-task.js";

const PROGRESS_MS = 80;

type Calls = Partial<Handlers<WorkerCall, TrackedTask>>;

/** Loaded in this order until one has the call, so that the viewer starts without the solver. */
const MODULES: (() => Promise<{ calls: Calls }>)[] = [
  () => import("./recording.js"),
  () => import("./head.js"),
  () => import("./leadfield.js"),
  () => import("./sources.js"),
  () => import("./making.js"),
  () => import("./compare.js"),
];

async function answer(name: WorkerCall, argument: unknown, task: TrackedTask): Promise<unknown> {
  for (const load of MODULES) {
    const handler = (await load()).calls[name];
    if (handler) return handler(argument as never, task);
  }
  throw new RangeError(`No worker answers "${name}".`);
}

process.on("message", async (request: Request) => {
  if ("cancel" in request) return;
  // Until this call has its outcome, the only message that can come is its cancellation.
  const cancellation = new AbortController();
  const cancel = (): void => cancellation.abort();
  process.on("message", cancel);
  const send = (news: Progress | Outcome): void => void process.send?.({ ...news, id: request.id });
  const task = trackedTask(reportingTask(send, PROGRESS_MS, cancellation.signal));
  const outcome = await answer(request.name as WorkerCall, request.argument, task).then(
    (result) => ({ result }),
    (error: unknown) => ({ failure: cancellation.signal.aborted ? CANCELLED : failureOf(error) }),
  );
  process.off("message", cancel);
  send({ read: Object.fromEntries(task.stamps) });
  send(outcome);
});
// Ctrl-C reaches every process of the terminal. It is the service's to act on, and its end is ours.
process.on("SIGINT", () => undefined);
process.on("disconnect", () => process.exit());
