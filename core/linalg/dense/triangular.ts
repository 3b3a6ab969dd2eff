import { forEach, freeThreads, share } from "../../parallel/team.js";
import type { Thread } from "../../parallel/thread.js";
import { columnsOf, copy, isShared, part, rowsOf, staged, type Matrix } from "../matrix.js";
import { gemm } from "./gemm.js";

/** Which triangle of a square matrix is meant. That of an LU factor has ones on its diagonal, which are not stored. */
export type Triangle = "lower" | "upper" | "unit lower";

const BY_SUBSTITUTION = 64;
const COLUMNS_AT_ONCE = 512;

/** Where a recursive algorithm cuts n in two, so that the first part fills whole tiles of GEMM. */
export function halve(n: number): number {
  return 8 * Math.ceil(n / 16);
}

/** For a system in the kernels' memory. */
function solveByHalves(thread: Thread, t: Matrix, triangle: Triangle, x: Matrix): void {
  const { kernels, scratch } = thread;
  const n = t.rows;
  if (n <= BY_SUBSTITUTION) {
    scratch.scope(() => {
      const block = staged(thread, t);
      // prettier-ignore
      kernels.substitute(n, x.columns, triangle === "upper", triangle === "unit lower", 4 * block.offset, 4 * block.rowStep,
        4 * block.columnStep, 4 * x.offset, 4 * x.rowStep, 4 * x.columnStep, scratch.reserve(16 * n));
    });
    return;
  }
  const half = halve(n);
  const [[a, b], [c, d]] = triangle === "upper" ? [[half, n], [0, half]] : [[0, half], [half, n]]; // prettier-ignore
  solveByHalves(thread, part(t, a, b, a, b), triangle, rowsOf(x, a, b));
  gemm(thread, rowsOf(x, c, d), -1, part(t, c, d, a, b), rowsOf(x, a, b));
  solveByHalves(thread, part(t, c, d, c, d), triangle, rowsOf(x, c, d));
}

export function triangularJob(
  thread: Thread,
  { t, triangle, x, parts }: { t: Matrix; triangle: Triangle; x: Matrix; parts: number },
  index: number,
): void {
  const columns = columnsOf(x, ...share(x.columns, parts, index, 16));
  thread.scratch.scope(() => {
    const local = staged(thread, columns);
    solveByHalves(thread, t, triangle, local);
    if (local !== columns) copy(local, columns);
  });
}

/** X ← T⁻¹ · X. For X · T⁻¹, pass the transposes. */
export function solveTriangular(thread: Thread, t: Matrix, triangle: Triangle, x: Matrix): void {
  const args = { t, triangle, x, parts: Math.ceil(x.columns / COLUMNS_AT_ONCE) };
  if (freeThreads(thread) > 1 && isShared(t) && isShared(x)) forEach(thread, triangularJob, args, args.parts);
  else for (let index = 0; index < args.parts; index++) triangularJob(thread, args, index);
}
