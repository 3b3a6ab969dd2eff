// Parallel loops for synchronous numerical code. One thread leads and runs the algorithm; at each `forEach` the others
// join it. A loop inside a loop runs on the thread that meets it, so any routine can be called from any other.

/** Work that any thread can do. Its arguments and results are plain data, and large arrays in them are shared. */
export interface Job<Args, Result> {
  readonly name: string;
  run(args: Args, index: number): Result;
}

export type Progress = (fraction: number) => void;

/** The threads, as the host provides them. */
export interface Team {
  readonly size: number;
  /** The leader does `first`, which must not throw, before it joins in. */
  run<Args, Result>(
    job: Job<Args, Result>,
    args: Args,
    count: number,
    progress?: Progress,
    first?: () => void,
  ): Result[];
  /** Frees the shared buffers that are no longer used. A garbage collector does not feel their weight by itself. */
  collectGarbage(): void;
}

export const MAX_THREADS = 256;
const COLLECT_EVERY_BYTES = 2 ** 27;
/** A typed array of 4 GiB or more reaches another thread cut short, without any error. */
export const MAX_SHARED_WORDS = 2 ** 30 - 2;
const SLAB_BYTES = 2 ** 20;

const jobs = new Map<string, Job<never, unknown>>();
let team: Team | undefined;
let insideLoop = false;
let sideline: (() => void) | undefined;
let bytesSinceCollection = 0;
let slab = new SharedArrayBuffer(0);
let slabUsed = 0;

export function defineJob<Args, Result = void>(
  name: string,
  run: (args: Args, index: number) => Result,
): Job<Args, Result> {
  const job = { name, run };
  jobs.set(name, job);
  return job;
}

export function jobNamed(name: string): Job<never, unknown> {
  const job = jobs.get(name);
  if (!job) throw new Error(`This thread does not know the job "${name}".`);
  return job;
}

export function joinTeam(threads: Team): void {
  team = threads;
}

/** How many threads a loop that starts here would have. */
export function freeThreads(): number {
  return insideLoop ? 1 : (team?.size ?? 1);
}

export function forEach<Args, Result>(
  job: Job<Args, Result>,
  args: Args,
  count: number,
  progress?: Progress,
): Result[] {
  if (!team || freeThreads() === 1 || count <= 1) {
    return Array.from({ length: count }, (_, index) => {
      progress?.(index / count);
      return job.run(args, index);
    });
  }
  insideLoop = true;
  try {
    return team.run(job, args, count, progress, sideline);
  } finally {
    insideLoop = false;
  }
}

/** With more threads than this, a sideline would outlast the loop, and is better off with the whole team. */
const FEW_THREADS = 4;

/** Does `other`, which is mostly one thread's work, while the rest of a small team starts on the first loop of `main`. */
export function alongside<Main, Other>(main: () => Main, other: () => Other): [Main, Other] {
  let outcome = other;
  if (freeThreads() <= FEW_THREADS) {
    sideline = () => {
      sideline = undefined;
      try {
        const result = other();
        outcome = () => result;
      } catch (error) {
        outcome = () => {
          throw error;
        };
      }
    };
  }
  try {
    const result = main();
    sideline = undefined;
    return [result, outcome()];
  } finally {
    sideline = undefined;
  }
}

/** Part `index` of `parts` nearly equal parts of 0 … total, cut at multiples of `grain`. */
export function share(total: number, parts: number, index: number, grain = 1): [start: number, end: number] {
  const cut = (k: number): number => Math.min(total, grain * Math.ceil((total * k) / parts / grain));
  return [cut(index), cut(index + 1)];
}

export function collectGarbage(): void {
  bytesSinceCollection = 0;
  team?.collectGarbage();
}

/** Zeroed memory that every thread sees. */
export function sharedBuffer(bytes: number): SharedArrayBuffer {
  if (bytesSinceCollection > COLLECT_EVERY_BYTES) collectGarbage();
  bytesSinceCollection += bytes;
  return new SharedArrayBuffer(bytes);
}

/** Sending a message costs the square of the number of shared buffers in it, so small arrays share larger ones. */
function sharedWords(count: number): [buffer: SharedArrayBuffer, offset: number, count: number] {
  if (count > MAX_SHARED_WORDS) throw new RangeError(`Threads cannot share one array of ${count} numbers.`);
  const bytes = 8 * Math.ceil(count / 2);
  if (bytes > SLAB_BYTES / 16) return [sharedBuffer(bytes), 0, count];
  if (slabUsed + bytes > slab.byteLength) [slab, slabUsed] = [sharedBuffer(SLAB_BYTES), 0];
  slabUsed += bytes;
  return [slab, slabUsed - bytes, count];
}

export function sharedFloats(content: number | ArrayLike<number>): Float32Array {
  const array = new Float32Array(...sharedWords(typeof content === "number" ? content : content.length));
  if (typeof content !== "number") array.set(content);
  return array;
}

export function sharedIntegers(content: number | ArrayLike<number>): Int32Array {
  const array = new Int32Array(...sharedWords(typeof content === "number" ? content : content.length));
  if (typeof content !== "number") array.set(content);
  return array;
}
