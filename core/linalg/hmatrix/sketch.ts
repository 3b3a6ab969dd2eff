// The low-rank form of a block that is known only by its products (Halko, Martinsson and Tropp, SIAM Review 53, 2011).
import type { Thread } from "../../parallel/thread.js";
import { orthonormalize } from "../dense/cholesky.js";
import { gemm } from "../dense/gemm.js";
import {
  columnMajor,
  columnNorms,
  columnsOf,
  copy,
  copyOnThreads,
  rowMajor,
  transposed,
  type Matrix,
} from "../matrix.js";
import type { Coupling } from "./product.js";

const BATCH = 64;
/** This many directions in a row must be below the tolerance before the rank counts as found. */
const MARGIN = 6;

/** Random signs from a xorshift generator: the same in every run, so that results can be reproduced. */
function fillRandom({ data }: Matrix, seed: number): void {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  for (let i = 0; i < data.length; i++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    data[i] = (state >> 31) | 1;
  }
}

/** Takes from W what lies in the span of the orthonormal basis, and returns the coefficients. */
export function projectOut(thread: Thread, basis: Matrix, w: Matrix): Matrix {
  const coefficients = gemm(thread, columnMajor(basis.columns, w.columns), 1, transposed(basis), w);
  gemm(thread, w, -1, basis, coefficients);
  return coefficients;
}

function widened(matrix: Matrix, columns: number): Matrix {
  const wider = columnMajor(matrix.rows, columns);
  copy(matrix, columnsOf(wider, 0, matrix.columns));
  return wider;
}

/** B ≈ U · Vᵀ with U orthonormal, keeping the directions in which B is larger than `tolerance`. */
export function sketch(thread: Thread, block: Coupling, tolerance: number): { u: Matrix; v: Matrix } {
  const { rows, columns } = block;
  const limit = Math.min(rows, columns);
  const batch = Math.min(BATCH, limit);
  const room = Math.min(limit + batch, batch + Math.ceil(12 * Math.sqrt(rows + columns)));
  let [u, v] = [columnMajor(rows, room), columnMajor(columns, room)];
  const [range, coRange] = [rowMajor(rows, batch), rowMajor(columns, batch)];
  let [found, rank] = [0, 0];
  while (found < limit && found - rank < MARGIN) {
    fillRandom(coRange, found);
    block.times(coRange, range);
    for (let pass = 0; pass < 2; pass++) {
      if (found > 0) projectOut(thread, columnsOf(u, 0, found), range);
      orthonormalize(thread, range);
    }
    orthonormalize(thread, range);
    block.transposedTimes(range, coRange);
    if (found + batch > u.columns) [u, v] = [widened(u, 2 * u.columns), widened(v, 2 * u.columns)];
    copyOnThreads(thread, range, columnsOf(u, found, found + batch));
    copyOnThreads(thread, coRange, columnsOf(v, found, found + batch));
    const last = columnNorms(coRange).findLastIndex((norm) => norm > tolerance);
    if (last >= 0) rank = Math.min(limit, found + last + 1);
    found += batch;
  }
  rank = Math.max(1, rank);
  return { u: columnsOf(u, 0, rank), v: columnsOf(v, 0, rank) };
}
