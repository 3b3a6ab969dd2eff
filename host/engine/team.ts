// The threads behind `forEach`. They claim items from a shared counter, and post their results to the leader.
import { runInNewContext } from "node:vm";
import { receiveMessageOnPort, type MessagePort } from "node:worker_threads";
import { jobNamed, type Job, type Progress, type Team } from "../../core/parallel/team.js";
import { packError, unpackError, type PackedError } from "./errors.js";
import { underFlag } from "./flags.js";

type Order = { job: string; args: unknown; count: number; counters: Int32Array } | "collect garbage";
type Reply = { index: number; result?: unknown; error?: PackedError };

const CLAIMED = 0;
const FINISHED = 1;
const FAILED = 2;

let collect: (() => void) | undefined;

function collectOwnGarbage(): void {
  collect ??= underFlag("expose-gc", () => runInNewContext("gc") as () => void);
  collect();
}

/** Works until no item is left. After a failure the rest are only counted off, so that the loop still ends in step. */
function work(
  run: (index: number) => unknown,
  count: number,
  counters: Int32Array,
  reply: (reply: Reply) => void,
  progress?: Progress,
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

/** A follower's own loops run on itself alone. */
export function follow(leader: MessagePort): Team {
  leader.on("message", (order: Order) => {
    if (order === "collect garbage") return collectOwnGarbage();
    const job = jobNamed(order.job);
    work(
      (index) => job.run(order.args as never, index),
      order.count,
      order.counters,
      (reply) => leader.postMessage(reply),
    );
  });
  return lead([]);
}

export function lead(followers: readonly MessagePort[]): Team {
  const run = <Args, Result>(
    job: Job<Args, Result>,
    args: Args,
    count: number,
    progress?: Progress,
    first?: () => void,
  ): Result[] => {
    const counters = new Int32Array(new SharedArrayBuffer(12));
    const replies: Reply[] = [];
    const called = followers.slice(0, count - 1);
    for (const port of called) port.postMessage({ job: job.name, args, count, counters } satisfies Order);
    first?.();
    work(
      (index) => job.run(args, index),
      count,
      counters,
      (reply) => replies.push(reply),
      progress,
    );
    for (let finished; (finished = Atomics.load(counters, FINISHED)) < count;)
      Atomics.wait(counters, FINISHED, finished);
    for (const port of called)
      for (let received; (received = receiveMessageOnPort(port));) replies.push(received.message as Reply);
    const results = new Array<Result>(count);
    for (const { index, result, error } of replies) {
      if (error) throw unpackError(error);
      results[index] = result as Result;
    }
    return results;
  };
  const collectGarbage = (): void => {
    for (const port of followers) port.postMessage("collect garbage" satisfies Order);
    collectOwnGarbage();
  };
  return { size: followers.length + 1, run, collectGarbage };
}
