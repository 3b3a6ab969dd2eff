// A command that is told to stop, and does not, is ended from outside. This keeps that from the work that must finish.
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";

const KEY = "headfield: work that must finish";
/** So far below zero that the count stays negative. */
const CLOSED = -(2 ** 30);

/** How much such work is under way. The threads that this one starts share the count. */
const count = (getEnvironmentData(KEY) as Int32Array | undefined) ?? new Int32Array(new SharedArrayBuffer(4));
setEnvironmentData(KEY, count);

/** For writing a file, or for stopping other processes. */
export async function uninterrupted<T>(work: () => Promise<T>): Promise<T> {
  if (Atomics.add(count, 0, 1) < 0) throw new Error("The process is ending.");
  try {
    return await work();
  } finally {
    Atomics.sub(count, 0, 1);
  }
}

export function isInterruptible(): boolean {
  return Atomics.load(count, 0) === 0;
}

/** True if no such work is under way, and then none can start. */
export function closeForExit(): boolean {
  return Atomics.compareExchange(count, 0, 0, CLOSED) === 0;
}
