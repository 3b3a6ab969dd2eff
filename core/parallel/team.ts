// Parallel loops for synchronous numerical code. One thread leads and runs the algorithm; at each `forEach` the others
// join it. A loop inside a loop runs on the thread that meets it, so any routine can be called from any other.
import { nameOf, type Thread } from "./thread.js";

/** One item of a loop. Its arguments and results are plain data, and large arrays in them are shared. */
export type Job<Args, Result = void> = (thread: Thread, args: Args, index: number) => Result;

export type Progress = (fraction: number) => void;

export interface Loop<Result> {
  /** The job's name among the routines, and its arguments, for the other threads. */
  readonly job: string;
  readonly args: unknown;
  readonly count: number;
  /** How the leader does an item. */
  readonly run: (index: number) => Result;
  readonly progress?: Progress;
  /** What the leader does before it joins in. It must not throw. */
  readonly first?: () => void;
}

/** The threads, as the host provides them. */
export interface Team {
  /** With the leader. */
  readonly size: number;
  run<Result>(loop: Loop<Result>): Result[];
}

export const MAX_THREADS = 256;
const COLLECT_EVERY_BYTES = 2 ** 27;
/** With more threads than this, a sideline would outlast the loop, and is better off with the whole team. */
const FEW_THREADS = 4;

/** How many threads a loop that starts here would have. */
export function freeThreads({ team }: Thread): number {
  return team?.size ?? 1;
}

function alone(thread: Thread): Thread {
  return { ...thread, team: undefined };
}

export function forEach<Args, Result>(
  thread: Thread,
  job: Job<Args, Result>,
  args: Args,
  count: number,
  progress?: Progress,
): Result[] {
  // Even a loop that stays on one thread asks for the name, so that any test finds a job that is missing from the table.
  const name = nameOf(thread, job);
  thread.collectGarbage(COLLECT_EVERY_BYTES);
  if (thread.team && count > 1) {
    const leader = alone(thread);
    return thread.team.run({ job: name, args, count, run: (index) => job(leader, args, index), progress });
  }
  return Array.from({ length: count }, (_, index) => {
    progress?.(index / count);
    return job(thread, args, index);
  });
}

/** Does `other`, which is mostly one thread's work, while the rest of a small team starts on the first loop of `main`. */
export function alongside<Main, Other>(
  thread: Thread,
  main: (thread: Thread) => Main,
  other: (thread: Thread) => Other,
): [Main, Other] {
  const { team } = thread;
  if (!team || team.size > FEW_THREADS) return [main(thread), other(thread)];
  let outcome: { result: Other } | { error: unknown } | undefined;
  const first = (): void => {
    try {
      outcome ??= { result: other(alone(thread)) };
    } catch (error) {
      outcome = { error };
    }
  };
  const result = main({ ...thread, team: { size: team.size, run: (loop) => team.run({ ...loop, first }) } });
  if (outcome && "error" in outcome) throw outcome.error;
  return [result, outcome ? outcome.result : other(thread)];
}

/** Part `index` of `parts` nearly equal parts of 0 … total, cut at multiples of `grain`. */
export function share(total: number, parts: number, index: number, grain = 1): [start: number, end: number] {
  const cut = (k: number): number => Math.min(total, grain * Math.ceil((total * k) / parts / grain));
  return [cut(index), cut(index + 1)];
}
