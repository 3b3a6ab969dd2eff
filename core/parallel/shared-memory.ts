// Memory that every thread sees. Like any heap, it keeps a little state of its own on each thread: the slab that small
// arrays are cut from, and a count of what it has given out.

/** A typed array of 4 GiB or more reaches another thread cut short, without any error. */
export const MAX_SHARED_WORDS = 2 ** 30 - 2;
const SLAB_BYTES = 2 ** 20;

const heap = { slab: new SharedArrayBuffer(0), slabUsed: 0, allocated: 0 };

/** All that this thread has ever asked for. */
export function allocatedBytes(): number {
  return heap.allocated;
}

/** Zeroed. */
export function sharedBuffer(bytes: number): SharedArrayBuffer {
  heap.allocated += bytes;
  return new SharedArrayBuffer(bytes);
}

/** Sending a message costs the square of the number of shared buffers in it, so small arrays share larger ones. */
function sharedWords(count: number): [buffer: SharedArrayBuffer, offset: number, count: number] {
  if (count > MAX_SHARED_WORDS) throw new RangeError(`Threads cannot share one array of ${count} numbers.`);
  const bytes = 8 * Math.ceil(count / 2);
  if (bytes > SLAB_BYTES / 16) return [sharedBuffer(bytes), 0, count];
  if (heap.slabUsed + bytes > heap.slab.byteLength) [heap.slab, heap.slabUsed] = [sharedBuffer(SLAB_BYTES), 0];
  heap.slabUsed += bytes;
  return [heap.slab, heap.slabUsed - bytes, count];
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
