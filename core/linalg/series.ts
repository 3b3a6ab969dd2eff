import type { Pointer } from "../../native-wasm/kernels.js";
import { forEach, share } from "../parallel/team.js";
import type { Thread } from "../parallel/thread.js";
import { columnsOf, copy, scratchMatrix, transposed, type Matrix } from "./matrix.js";
import type { Sparse } from "./sparse.js";

/** last · (I + step + … + step^times) · first: a sparse matrix, or the Neumann series for the inverse of one. */
export interface SparseSeries {
  readonly first: Sparse;
  readonly repeated?: { readonly step: Sparse; readonly times: number; readonly last: Sparse };
}

const WIDTH = 32;

/** Returns a function that gives B + S · X, in new memory or at `y`. */
function stagedSparse(
  { kernels, scratch }: Thread,
  { starts, columns, values }: Sparse,
  width: number,
): (x: Pointer, b?: Pointer, y?: Pointer) => Pointer {
  const rows = starts.length - 1;
  const pointers = [scratch.copyIn(starts), scratch.copyIn(columns), scratch.copyIn(values)] as const;
  return (x, b = 0, y = scratch.reserve(rows * width)) => {
    kernels.multiplySparse(rows, ...pointers, x, b, y, width);
    return y;
  };
}

export function seriesJob(
  thread: Thread,
  { series, x, y }: { series: SparseSeries; x: Matrix; y: Matrix },
  index: number,
): void {
  const { scratch } = thread;
  const [start, end] = share(x.columns, Math.ceil(x.columns / WIDTH), index, 8);
  const width = 8 * Math.ceil((end - start) / 8);
  const view = (pointer: Pointer, rows: number): Matrix =>
    transposed(scratchMatrix(thread, pointer, end - start, rows, width));
  scratch.scope(() => {
    const input = width > end - start ? scratch.reserveZeros(x.rows * width) : scratch.reserve(x.rows * width);
    copy(columnsOf(x, start, end), view(input, x.rows));
    const term = stagedSparse(thread, series.first, width)(input);
    let sum = term;
    if (series.repeated) {
      const { step, times, last } = series.repeated;
      const rows = step.starts.length - 1;
      const apply = stagedSparse(thread, step, width);
      const rooms = [scratch.reserve(rows * width), x.rows >= rows ? input : scratch.reserve(rows * width)];
      for (let k = 0; k < times; k++) sum = apply(sum, term, rooms[k % 2]);
      sum = stagedSparse(thread, last, width)(sum);
    }
    copy(view(sum, y.rows), columnsOf(y, start, end));
  });
}

/** Y ← series · X. Both must be shared. */
export function applySeries(thread: Thread, series: SparseSeries, x: Matrix, y: Matrix): Matrix {
  forEach(thread, seriesJob, { series, x, y }, Math.ceil(x.columns / WIDTH));
  return y;
}
