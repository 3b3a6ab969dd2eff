import { sharedIntegers } from "../../parallel/shared-memory.js";
import type { Thread } from "../../parallel/thread.js";
import { columnsOf, copy, indexOf, part, stagedByColumns, type Matrix } from "../matrix.js";
import { PivotError } from "./cholesky.js";
import { gemm } from "./gemm.js";
import { halve, solveTriangular } from "./triangular.js";

const PANEL_WIDTH = 16;

/** P · A = L · U, both in one matrix. Row k was exchanged with row pivots[k]. */
export interface Lu {
  readonly factors: Matrix;
  readonly pivots: Int32Array;
}

function exchangeRows(matrix: Matrix, pivots: Int32Array): void {
  const { data, rowStep } = matrix;
  const moved = Array.from(pivots.keys()).filter((k) => pivots[k] !== k);
  for (let j = 0; j < matrix.columns && moved.length > 0; j++) {
    const top = indexOf(matrix, 0, j);
    for (const k of moved) {
      const kept = data[top + k * rowStep];
      data[top + k * rowStep] = data[top + pivots[k] * rowStep];
      data[top + pivots[k] * rowStep] = kept;
    }
  }
}

/** By halves of the columns (Toledo, SIAM J. Matrix Anal. Appl. 18, 1997). */
function factorTall(thread: Thread, a: Matrix, pivots: Int32Array, first: number): void {
  const { kernels, scratch } = thread;
  const { rows: m, columns: n } = a;
  if (n <= PANEL_WIDTH) {
    scratch.scope(() => {
      const local = stagedByColumns(thread, a);
      const found = scratch.reserve(n);
      const failed = kernels.factorPanel(m, n, 4 * local.offset, 4 * local.columnStep, found);
      if (failed >= 0) throw new PivotError(first + failed);
      pivots.set(scratch.integers.subarray(found / 4, found / 4 + n));
      copy(local, a);
    });
    return;
  }
  const half = halve(n);
  const [early, late] = [pivots.subarray(0, half), pivots.subarray(half)];
  const [below, beside, rest] = [part(a, half, m, 0, half), part(a, 0, half, half, n), part(a, half, m, half, n)];
  factorTall(thread, columnsOf(a, 0, half), early, first);
  exchangeRows(columnsOf(a, half, n), early);
  solveTriangular(thread, part(a, 0, half, 0, half), "unit lower", beside);
  gemm(thread, rest, -1, below, beside);
  factorTall(thread, rest, late, first + half);
  exchangeRows(below, late);
  for (let k = 0; k < late.length; k++) late[k] += half;
}

/** With partial pivoting, in place, on a square matrix. */
export function factorLu(thread: Thread, a: Matrix, pivots = sharedIntegers(a.rows)): Lu {
  factorTall(thread, a, pivots, 0);
  return { factors: a, pivots };
}

/** X ← A⁻¹ · X */
export function solveLu(thread: Thread, { factors, pivots }: Lu, x: Matrix): Matrix {
  exchangeRows(x, pivots);
  solveTriangular(thread, factors, "unit lower", x);
  solveTriangular(thread, factors, "upper", x);
  return x;
}
