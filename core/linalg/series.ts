import { copyIn, kernels, reserve, reserveZeros, withScratch, type Pointer } from "../../native-wasm/kernels.js";
import { defineJob, forEach, share } from "../parallel/team.js";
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
  { starts, columns, values }: Sparse,
  width: number,
): (x: Pointer, b?: Pointer, y?: Pointer) => Pointer {
  const [rows, pointers] = [starts.length - 1, [copyIn(starts), copyIn(columns), copyIn(values)] as const];
  return (x, b = 0, y = reserve(rows * width)) => {
    kernels.multiplySparse(rows, ...pointers, x, b, y, width);
    return y;
  };
}

const seriesJob = defineJob(
  "sparse series",
  ({ series, x, y }: { series: SparseSeries; x: Matrix; y: Matrix }, index) => {
    const [start, end] = share(x.columns, Math.ceil(x.columns / WIDTH), index, 8);
    const width = 8 * Math.ceil((end - start) / 8);
    const view = (pointer: Pointer, rows: number): Matrix =>
      transposed(scratchMatrix(pointer, end - start, rows, width));
    withScratch(() => {
      const input = (width > end - start ? reserveZeros : reserve)(x.rows * width);
      copy(columnsOf(x, start, end), view(input, x.rows));
      const term = stagedSparse(series.first, width)(input);
      let sum = term;
      if (series.repeated) {
        const { step, times, last } = series.repeated;
        const [apply, spare] = [stagedSparse(step, width), reserve((step.starts.length - 1) * width)];
        const rooms = [spare, x.rows >= step.starts.length - 1 ? input : reserve((step.starts.length - 1) * width)];
        for (let k = 0; k < times; k++) sum = apply(sum, term, rooms[k % 2]);
        sum = stagedSparse(last, width)(sum);
      }
      copy(view(sum, y.rows), columnsOf(y, start, end));
    });
  },
);

/** Y ← series · X. Both must be shared. */
export function applySeries(series: SparseSeries, x: Matrix, y: Matrix): Matrix {
  forEach(seriesJob, { series, x, y }, Math.ceil(x.columns / WIDTH));
  return y;
}
