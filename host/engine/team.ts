// The threads behind `forEach`. They claim items from a shared counter, and post their results to the leader.
import { receiveMessageOnPort, type MessagePort } from "node:worker_threads";
import { jobNamed, type Job, type Progress, type Team } from "../../core/parallel/team.js";
import { packError, unpackError, type PackedError } from "./errors.js";

type Order = { job: string; args: unknown; count: number; counters: Int32Array } | "collect garbage";
type Reply = { index: number; result?: unknown; error?: PackedError };

const CLAIMED = 0;
const FINISHED = 1;

function collectOwnGarbage(): void {
  globalThis.gc?.();
}

/** A follower's own loops run on itself alone. */
export function follow(leader: MessagePort): Team {
  leader.on("message", (order: Order) => {
    if (order === "collect garbage") return collectOwnGarbage();
    const { counters, count } = order;
    for (let index; (index = Atomics.add(counters, CLAIMED, 1)) < count;) {
      try {
        const result = jobNamed(order.job).run(order.args as never, index);
        if (result !== undefined) leader.postMessage({ index, result } satisfies Reply);
      } catch (error) {
        leader.postMessage({ index, error: packError(error) } satisfies Reply);
      }
      Atomics.add(counters, FINISHED, 1);
      Atomics.notify(counters, FINISHED);
    }
  });
  return lead([]);
}

/** An error leaves the followers at work, so whoever catches it must end them. */
export function lead(followers: readonly MessagePort[]): Team {
  const run = <Args, Result>(job: Job<Args, Result>, args: Args, count: number, progress?: Progress): Result[] => {
    const counters = new Int32Array(new SharedArrayBuffer(8));
    const results = new Array<Result>(count);
    const called = followers.slice(0, count - 1);
    for (const port of called) port.postMessage({ job: job.name, args, count, counters } satisfies Order);
    for (let index; (index = Atomics.add(counters, CLAIMED, 1)) < count;) {
      results[index] = job.run(args, index);
      const finished = Atomics.add(counters, FINISHED, 1) + 1;
      progress?.(finished / count);
    }
    for (let finished; (finished = Atomics.load(counters, FINISHED)) < count;)
      Atomics.wait(counters, FINISHED, finished);
    for (const port of called) {
      for (let received; (received = receiveMessageOnPort(port));) {
        const { index, result, error } = received.message as Reply;
        if (error) throw unpackError(error);
        results[index] = result as Result;
      }
    }
    return results;
  };
  const collectGarbage = (): void => {
    for (const port of followers) port.postMessage("collect garbage" satisfies Order);
    collectOwnGarbage();
  };
  return { size: followers.length + 1, run, collectGarbage };
}
