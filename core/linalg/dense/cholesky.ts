// The Cholesky factorisation with signs, A = L · diag(signs) · Lᵀ. A matrix with a positive and a negative definite
// block has one without pivoting (Vanderbei, SIAM J. Optim. 5, 1995). Only lower triangles are read.
import type { Thread } from "../../parallel/thread.js";
import { columnMajor, columnsOf, copy, indexOf, part, stagedByColumns, transposed, type Matrix } from "../matrix.js";
import { gemm } from "./gemm.js";
import { halve, solveTriangular } from "./triangular.js";

const UNBLOCKED = 64;

/** A pivot was zero, or of the wrong sign. */
export class PivotError extends Error {
  override name = "PivotError";

  constructor(readonly index: number) {
    super(`The matrix is singular or not definite at row ${index}.`);
  }
}

/** Turns the block under a diagonal factor into its part of L: B ← B · L⁻ᵀ · diag(signs). */
export function divideByFactor(thread: Thread, block: Matrix, factor: Matrix, signs: Float32Array): void {
  solveTriangular(thread, factor, "lower", transposed(block));
  scaleColumns(block, signs);
}

export function scaleColumns(matrix: Matrix, factors: Float32Array): void {
  const { data, rows, rowStep } = matrix;
  factors.forEach((factor, j) => {
    if (factor === 1) return;
    for (let i = 0, at = indexOf(matrix, 0, j); i < rows; i++, at += rowStep) data[at] *= factor;
  });
}

/** C −= A · diag(signs) · Bᵀ, with one product for each run of equal signs. */
export function subtractSigned(thread: Thread, c: Matrix, a: Matrix, signs: Float32Array, b: Matrix): void {
  for (let start = 0, end = 1; start < signs.length; start = end++) {
    while (signs[end] === signs[start]) end++;
    gemm(thread, c, -signs[start], columnsOf(a, start, end), transposed(columnsOf(b, start, end)));
  }
}

/** The same for B = A, skipping most of the upper triangle. */
export function subtractSignedSquare(thread: Thread, c: Matrix, a: Matrix, signs: Float32Array): void {
  for (let start = 0; start < c.rows; start += 128) {
    const end = Math.min(c.rows, start + 128);
    subtractSigned(
      thread,
      part(c, start, c.rows, start, end),
      part(a, start, a.rows, 0, a.columns),
      signs,
      part(a, start, end, 0, a.columns),
    );
  }
}

/** In place. `first` is its first row's number, for the error. */
export function factorCholesky(thread: Thread, a: Matrix, signs: Float32Array, first = 0): void {
  const { kernels, scratch } = thread;
  const n = a.rows;
  if (n <= UNBLOCKED) {
    scratch.scope(() => {
      const local = stagedByColumns(thread, a);
      const failed = kernels.factorSymmetric(n, 4 * local.offset, 4 * local.columnStep, scratch.copyIn(signs));
      if (failed >= 0) throw new PivotError(first + failed);
      copy(local, a);
    });
    return;
  }
  const half = halve(n);
  const [head, below, rest] = [part(a, 0, half, 0, half), part(a, half, n, 0, half), part(a, half, n, half, n)];
  factorCholesky(thread, head, signs.subarray(0, half), first);
  divideByFactor(thread, below, head, signs.subarray(0, half));
  subtractSignedSquare(thread, rest, below, signs.subarray(0, half));
  factorCholesky(thread, rest, signs.subarray(half), first + half);
}

/**
 * Makes the columns of W nearly orthonormal, and returns the upper triangle R with old W = new W · R. The Gram matrix is
 * shifted (Fukaya et al., SIAM J. Sci. Comput. 42, 2020), so dependent columns do no harm; repeat for full accuracy.
 */
export function orthonormalize(thread: Thread, w: Matrix): Matrix {
  const k = w.columns;
  const gram = gemm(thread, columnMajor(k, k), 1, transposed(w), w);
  const diagonal = Array.from({ length: k }, (_, i) => gram.data[i * (k + 1)]);
  const floor = 1e-12 * Math.max(...diagonal) + 1e-30;
  for (let shift = 1e-6; ; shift *= 10) {
    const factor = copy(gram, columnMajor(k, k));
    for (let i = 0; i < k; i++) factor.data[i * (k + 1)] += shift * diagonal[i] + floor;
    try {
      factorCholesky(thread, factor, new Float32Array(k).fill(1));
    } catch (error) {
      if (error instanceof PivotError && shift < 0.1) continue;
      throw error;
    }
    for (let j = 1; j < k; j++) factor.data.fill(0, j * k, j * k + j);
    solveTriangular(thread, factor, "lower", transposed(w));
    return transposed(factor);
  }
}
