// The threads behind `forEach`. They claim items from a shared counter, and post their results to the leader.
import { receiveMessageOnPort, type MessagePort } from "node:worker_threads";
import type { Job, Loop } from "../../core/parallel/team.js";
import { makeThread, routineNamed, type Routines, type Thread } from "../../core/parallel/thread.js";
import { obtainCollector } from "./collector.js";
import { packError, unpackError, type PackedError } from "./errors.js";

type Order = { job: string; args: unknown; count: number; counters: Int32Array } | "collect garbage";
type Reply = { index: number; result?: unknown; error?: PackedError };

const CLAIMED = 0;
const FINISHED = 1;
const FAILED = 2;

/** V8's own collector. It is obtained when first needed, which a small run never does. */
function garbageCollector(): () => void {
  let collect: (() => void) | undefined;
  return () => (collect ??= obtainCollector())();
}

/** Works until no item is left. After a failure the rest are only counted off, so that the loop still ends in step. */
function work(
  { run, count, progress }: Pick<Loop<unknown>, "run" | "count" | "progress">,
  counters: Int32Array,
  reply: (reply: Reply) => void,
): void {
  for (let index; (index = Atomics.add(counters, CLAIMED, 1)) < count;) {
    try {
      const result = Atomics.load(counters, FAILED) ? undefined : run(index);
      if (result !== undefined) reply({ index, result });
    } catch (error) {
      Atomics.store(counters, FAILED, 1);
      reply({ index, error: packError(error) });
    }
    const finished = Atomics.add(counters, FINISHED, 1) + 1;
    if (finished === count) Atomics.notify(counters, FINISHED);
    progress?.(finished / count);
  }
}

/** Makes this thread one that waits for a leader's loops. */
export function follow(kernels: WebAssembly.Module, routines: Routines, leader: MessagePort): void {
  const thread = makeThread(kernels, routines, { collect: garbageCollector() });
  leader.on("message", (order: Order) => {
    if (order === "collect garbage") return thread.collectGarbage();
    const { args, count, counters } = order;
    const job = routineNamed<Job<unknown, unknown>>(thread, order.job);
    work({ run: (index) => job(thread, args, index), count }, counters, (reply) => leader.postMessage(reply));
  });
}

function runLoop<Result>(loop: Loop<Result>, followers: readonly MessagePort[]): Result[] {
  const { job, args, count } = loop;
  const counters = new Int32Array(new SharedArrayBuffer(12));
  const replies: Reply[] = [];
  const called = followers.slice(0, count - 1);
  for (const port of called) port.postMessage({ job, args, count, counters } satisfies Order);
  loop.first?.();
  work(loop, counters, (reply) => replies.push(reply));
  for (let finished; (finished = Atomics.load(counters, FINISHED)) < count;) Atomics.wait(counters, FINISHED, finished);
  for (const port of called)
    for (let received; (received = receiveMessageOnPort(port));) replies.push(received.message as Reply);
  const results = new Array<Result>(count);
  for (const { index, result, error } of replies) {
    if (error) throw unpackError(error);
    results[index] = result as Result;
  }
  return results;
}

export function lead(kernels: WebAssembly.Module, routines: Routines, followers: readonly MessagePort[]): Thread {
  const collectOwn = garbageCollector();
  return makeThread(kernels, routines, {
    team: followers.length > 0 ? { size: followers.length + 1, run: (loop) => runLoop(loop, followers) } : undefined,
    collect() {
      for (const port of followers) port.postMessage("collect garbage" satisfies Order);
      collectOwn();
    },
  });
}
