// The product of a compressed matrix with many vectors. Threads take separate vectors, so that they write to separate
// places; only when there are too few vectors do they also share out the blocks.
import { copyIn, floats, kernels, reserve, withScratch } from "../../../native-wasm/kernels.js";
import { defineJob, forEach, freeThreads, share } from "../../parallel/team.js";
import type { Cluster } from "../cluster.js";
import { addTo, columnsOf, indexOf, rowMajor, type Matrix } from "../matrix.js";
import type { Chunk, HMatrix } from "./assemble.js";

const WIDTH = 32;
/** No block's rank is greater. */
const RANK_BOUND = 128;

interface Product {
  readonly slots: Int32Array;
  readonly chunks: readonly Chunk[];
  readonly direct: boolean;
  readonly transposed: boolean;
  /** The places, in the tree's order, of the first rows of X and Y. */
  readonly from: number;
  readonly to: number;
  readonly x: Matrix;
  /** One for each share of the chunks. */
  readonly ys: readonly Matrix[];
}

const productJob = defineJob("compressed product", (product: Product, index) => {
  const { slots, chunks, from, to, ys } = product;
  const slabs = Math.ceil(product.x.columns / WIDTH);
  const range = share(product.x.columns, slabs, index % slabs, 8);
  const own = Math.floor(index / slabs);
  const [x, y] = [columnsOf(product.x, ...range), columnsOf(ys[own], ...range)];
  const count = x.columns;
  const width = 8 * Math.ceil(count / 8);
  withScratch(() => {
    const [input, output, work] = [
      reserve(slots.length * width),
      reserve(slots.length * width),
      reserve(RANK_BOUND * width),
    ];
    const heap = floats;
    for (let i = 0; i < x.rows; i++) {
      const [write, read] = [input / 4 + slots[from + i] * width, indexOf(x, i, 0)];
      for (let j = 0; j < width; j++) heap[write + j] = j < count ? x.data[read + j * x.columnStep] : 0;
    }
    for (let i = 0; i < y.rows; i++) {
      for (let j = 0, write = output / 4 + slots[to + i] * width; j < width; j++) heap[write + j] = 0;
    }
    for (let k = own; k < chunks.length; k += ys.length) {
      const { blocks, values } = chunks[k];
      withScratch(() => {
        kernels.multiplyBlocks(
          blocks.length / 5,
          copyIn(blocks),
          copyIn(values),
          product.direct,
          product.transposed,
          input,
          output,
          width,
          work,
        );
      });
    }
    for (let i = 0; i < y.rows; i++) {
      const [read, write] = [output / 4 + slots[to + i] * width, indexOf(y, i, 0)];
      for (let j = 0; j < count; j++) y.data[write + j * y.columnStep] = heap[read + j];
    }
  });
});

function run(product: Omit<Product, "ys">, y: Matrix): Matrix {
  const slabs = Math.ceil(y.columns / WIDTH);
  const others = Array.from({ length: Math.floor(freeThreads() / slabs) - 1 }, () => rowMajor(y.rows, y.columns));
  forEach(productJob, { ...product, ys: [y, ...others] }, slabs * (1 + others.length));
  for (const other of others) addTo(y, other);
  return y;
}

/** Y ← A · X. Both must be shared. */
export function multiply({ slots, chunks, symmetric }: HMatrix, x: Matrix, y: Matrix): Matrix {
  return run({ slots, chunks, direct: true, transposed: symmetric, from: 0, to: 0, x }, y);
}

/** The block between a cluster's children: above the diagonal, or below it. */
export interface Coupling {
  readonly rows: number;
  readonly columns: number;
  times(x: Matrix, y: Matrix): Matrix;
  transposedTimes(x: Matrix, y: Matrix): Matrix;
}

export function couplingOf(matrix: HMatrix, owner: number, children: readonly Cluster[], lower: boolean): Coupling {
  const [rows, columns] = lower ? children.toReversed() : children;
  const common = {
    slots: matrix.slots,
    chunks: matrix.chunks.filter((chunk) => chunk.owner === owner && chunk.lower === lower),
  };
  return {
    rows: rows.end - rows.start,
    columns: columns.end - columns.start,
    times: (x, y) => run({ ...common, direct: true, transposed: false, from: columns.start, to: rows.start, x }, y),
    transposedTimes: (x, y) =>
      run({ ...common, direct: false, transposed: true, from: rows.start, to: columns.start, x }, y),
  };
}
