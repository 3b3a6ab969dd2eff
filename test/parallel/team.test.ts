import { expect, test } from "vitest";
import { sharedBuffer } from "../../core/parallel/shared-memory.js";
import { alongside, forEach, freeThreads, type Job, type Team } from "../../core/parallel/team.js";
import { makeThread, type Thread } from "../../core/parallel/thread.js";
import { compiledKernels } from "../../host/engine/engine.js";

const threadsJob: Job<undefined, number> = (thread) => freeThreads(thread);

/** A team whose leader does every item itself, and logs each loop. */
function leaderOf(size: number, log: string[] = []) {
  const team: Team = {
    size,
    run({ job, count, run, first }) {
      log.push(job);
      first?.();
      return Array.from({ length: count }, (_, index) => run(index));
    },
  };
  return makeThread(compiledKernels(), { threadsJob }, { team, collect: () => log.push("collect") });
}

test("a loop goes to the team by its name, and inside it a thread is alone", () => {
  const log: string[] = [];
  const thread = leaderOf(3, log);
  expect(forEach(thread, threadsJob, undefined, 2)).toEqual([1, 1]);
  expect(forEach(thread, threadsJob, undefined, 1)).toEqual([3]);
  expect(log).toEqual(["threadsJob"]);
});

test("a job that is missing from the table is refused even without a team", () => {
  expect(() => forEach(makeThread(compiledKernels(), {}), threadsJob, undefined, 1)).toThrow(/threadsJob is not among/);
});

test("two threads share no scratch memory", () => {
  const [one, other] = [leaderOf(1), leaderOf(1)];
  const pointer = one.scratch.copyIn(Float32Array.of(3, 4, 0, 0));
  expect([one, other].map(({ kernels }) => kernels.squaredNorm(pointer, 4))).toEqual([25, 0]);
});

test("garbage is collected at a loop, once enough shared memory has been made", () => {
  const log: string[] = [];
  const thread = leaderOf(2, log);
  for (const bytes of [2 ** 26, 2 ** 26, 0]) {
    sharedBuffer(bytes);
    forEach(thread, threadsJob, undefined, 2);
  }
  expect(log).toEqual(["threadsJob", "collect", "threadsJob", "threadsJob"]);
});

test.each([
  { size: 2, loops: 2, expected: ["threadsJob", "other on 1", "threadsJob"] },
  { size: 2, loops: 0, expected: ["other on 2"] },
  { size: 8, loops: 2, expected: ["threadsJob", "threadsJob", "other on 8"] },
])("work alongside $loops loops of $size threads is done once", ({ size, loops, expected }) => {
  const log: string[] = [];
  const results = alongside(
    leaderOf(size, log),
    (thread) => Array.from({ length: loops }, () => forEach(thread, threadsJob, undefined, 2)).length,
    (thread) => (log.push(`other on ${freeThreads(thread)}`), "done"),
  );
  expect([results, log]).toEqual([[loops, "done"], expected]);
});

test("an error of the work alongside waits until the loops have ended", () => {
  const log: string[] = [];
  const main = (thread: Thread) => [0, 1].map(() => forEach(thread, threadsJob, undefined, 2));
  const failing = () => {
    log.push("other");
    throw new RangeError("It failed.");
  };
  expect(() => alongside(leaderOf(2, log), main, failing)).toThrow("It failed.");
  expect(log).toEqual(["threadsJob", "other", "threadsJob"]);
});
