import { maximum } from "../math/statistics.js";
import { forEach, share } from "../parallel/team.js";
import type { Thread } from "../parallel/thread.js";
import { fillBlock, type BlockMatrix } from "./blocks.js";
import { gemm } from "./dense/gemm.js";
import { addTo, columnNorms, gatherRows, privateMatrix, rowsOf, transposed, type Matrix } from "./matrix.js";

const SAMPLED_ROWS = 64;
const COLUMNS_AT_ONCE = 2048;

export function sampledRowsJob(
  thread: Thread,
  { matrix, rows, x, parts }: { matrix: BlockMatrix; rows: Int32Array; x: Matrix; parts: number },
  index: number,
): Matrix {
  const [start, end] = share(x.rows, parts, index);
  const columns = new Int32Array(end - start).map((_, k) => start + k);
  const block = fillBlock(thread, matrix, rows, columns, transposed(privateMatrix(columns.length, rows.length)));
  return gemm(thread, privateMatrix(rows.length, x.columns), 1, block, rowsOf(x, start, end));
}

/**
 * An estimate of the worst |b − A·x| / |x|, from a few rows that are integrated anew. As A has a unit diagonal, this is
 * the backward error. It trusts neither the H-matrix nor the factors, and so would show a fault in either.
 */
export function sampledBackwardError(thread: Thread, matrix: BlockMatrix, x: Matrix, b: Matrix): number {
  const count = Math.min(SAMPLED_ROWS, x.rows);
  const rows = new Int32Array(count).map((_, k) => ((k + 0.5) * x.rows) / count);
  const residual = gatherRows(b, rows);
  const parts = Math.ceil(x.rows / COLUMNS_AT_ONCE);
  for (const product of forEach(thread, sampledRowsJob, { matrix, rows, x, parts }, parts))
    addTo(residual, product, -1);
  const sizes = columnNorms(x);
  return (
    Math.sqrt(x.rows / count) * maximum(columnNorms(residual).map((norm, j) => (norm === 0 ? 0 : norm / sizes[j])))
  );
}
