import { forEach, freeThreads, share } from "../../parallel/team.js";
import type { Thread } from "../../parallel/thread.js";
import {
  addTo,
  columnsOf,
  copy,
  isShared,
  part,
  privateMatrix,
  rowsOf,
  staged,
  transposed,
  type Matrix,
} from "../matrix.js";

const TILE = 512;
const DEPTH = 256;
/** Below this many multiplications, waking the other threads costs more than it saves. */
const WORTH_SHARING = 2e7;

interface Product {
  readonly c: Matrix;
  readonly alpha: number;
  readonly a: Matrix;
  readonly b: Matrix;
}

function multiplyTile(thread: Thread, target: Matrix, alpha: number, left: Matrix, right: Matrix): void {
  const { kernels, scratch } = thread;
  scratch.scope(() => {
    const c = staged(thread, target);
    const steps = Math.ceil(left.columns / DEPTH);
    for (let step = 0; step < steps; step++) {
      const [start, end] = share(left.columns, steps, step, 4);
      scratch.scope(() => {
        const a = staged(thread, columnsOf(left, start, end));
        const b = staged(thread, rowsOf(right, start, end));
        const work = scratch.reserve((c.columns + 136) * a.columns + 32);
        // prettier-ignore
        kernels.gemm(c.rows, c.columns, a.columns, alpha, 4 * a.offset, 4 * a.rowStep, 4 * a.columnStep,
          4 * b.offset, 4 * b.rowStep, 4 * b.columnStep, 4 * c.offset, 4 * c.columnStep, work);
      });
    }
    if (c !== target) copy(c, target);
  });
}

export function gemmTileJob(
  thread: Thread,
  { c, alpha, a, b, down, across }: Product & { down: number; across: number },
  index: number,
): void {
  const [top, bottom] = share(c.rows, down, index % down, 8);
  const [left, right] = share(c.columns, across, Math.floor(index / down), 4);
  if (top < bottom && left < right) {
    multiplyTile(thread, part(c, top, bottom, left, right), alpha, rowsOf(a, top, bottom), columnsOf(b, left, right));
  }
}

/** A small product of long factors, such as a Gram matrix, is shared out along its depth. */
export function gemmDepthJob(
  thread: Thread,
  { a, b, parts }: { a: Matrix; b: Matrix; parts: number },
  index: number,
): Matrix {
  const [start, end] = share(a.columns, parts, index, 4);
  return gemm(thread, privateMatrix(a.rows, b.columns), 1, columnsOf(a, start, end), rowsOf(b, start, end));
}

/** C += alpha · A · B, on all free threads. Returns C. */
export function gemm(thread: Thread, c: Matrix, alpha: number, a: Matrix, b: Matrix): Matrix {
  if (c.rowStep !== 1) return transposed(gemm(thread, transposed(c), alpha, transposed(b), transposed(a)));
  const worthSharing = c.rows * c.columns * a.columns > WORTH_SHARING && isShared(a) && isShared(b);
  const threads = worthSharing ? freeThreads(thread) : 1;
  let [down, across] = [Math.ceil(c.rows / TILE), Math.ceil(c.columns / TILE)];
  if (threads > 1 && down * across < 4 * threads && a.columns > 4 * Math.max(c.rows, c.columns)) {
    for (const sum of forEach(thread, gemmDepthJob, { a, b, parts: threads }, threads)) addTo(c, sum, alpha);
  } else if (threads > 1 && isShared(c)) {
    while (down * across < 4 * threads && Math.max(c.rows / down, c.columns / across) > TILE / 4) {
      if (c.rows / down > c.columns / across) down *= 2;
      else across *= 2;
    }
    forEach(thread, gemmTileJob, { c, alpha, a, b, down, across }, down * across);
  } else {
    for (let index = 0; index < down * across; index++) gemmTileJob(thread, { c, alpha, a, b, down, across }, index);
  }
  return c;
}
