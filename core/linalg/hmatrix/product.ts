// The product of an H-matrix with many vectors. Threads take separate vectors, so that they write to separate
// places; only when there are too few vectors do they also share out the blocks.
import { forEach, freeThreads, share } from "../../parallel/team.js";
import type { Thread } from "../../parallel/thread.js";
import type { Cluster } from "../cluster.js";
import { addTo, columnsOf, indexOf, rowMajor, type Matrix } from "../matrix.js";
import type { LinearOperator } from "../operator.js";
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

export function productJob({ kernels, scratch }: Thread, product: Product, index: number): void {
  const { slots, chunks, from, to, ys } = product;
  const slabs = Math.ceil(product.x.columns / WIDTH);
  const range = share(product.x.columns, slabs, index % slabs, 8);
  const own = Math.floor(index / slabs);
  const [x, y] = [columnsOf(product.x, ...range), columnsOf(ys[own], ...range)];
  const count = x.columns;
  const width = 8 * Math.ceil(count / 8);
  scratch.scope(() => {
    const [input, output, work] = [
      scratch.reserve(slots.length * width),
      scratch.reserve(slots.length * width),
      scratch.reserve(RANK_BOUND * width),
    ];
    const heap = scratch.floats;
    for (let i = 0; i < x.rows; i++) {
      const [write, read] = [input / 4 + slots[from + i] * width, indexOf(x, i, 0)];
      for (let j = 0; j < width; j++) heap[write + j] = j < count ? x.data[read + j * x.columnStep] : 0;
    }
    for (let i = 0; i < y.rows; i++) {
      for (let j = 0, write = output / 4 + slots[to + i] * width; j < width; j++) heap[write + j] = 0;
    }
    for (let k = own; k < chunks.length; k += ys.length) {
      const { blocks, values } = chunks[k];
      scratch.scope(() => {
        kernels.multiplyBlocks(
          blocks.length / 5,
          scratch.copyIn(blocks),
          scratch.copyIn(values),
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
}

function run(thread: Thread, product: Omit<Product, "ys">, y: Matrix): Matrix {
  const slabs = Math.ceil(y.columns / WIDTH);
  const others = Array.from({ length: Math.floor(freeThreads(thread) / slabs) - 1 }, () => rowMajor(y.rows, y.columns));
  forEach(thread, productJob, { ...product, ys: [y, ...others] }, slabs * (1 + others.length));
  for (const other of others) addTo(y, other);
  return y;
}

/** Its vectors are in the tree's order. */
export function hMatrixOperator(thread: Thread, { slots, chunks, symmetric }: HMatrix): LinearOperator {
  return {
    size: slots.length,
    bytes: chunks.reduce((sum, { blocks, values }) => sum + blocks.byteLength + values.byteLength, 0),
    apply: (x, y) => run(thread, { slots, chunks, direct: true, transposed: symmetric, from: 0, to: 0, x }, y),
  };
}

/** The block between a cluster's children: above the diagonal, or below it. */
export interface Coupling {
  readonly rows: number;
  readonly columns: number;
  times(x: Matrix, y: Matrix): Matrix;
  transposedTimes(x: Matrix, y: Matrix): Matrix;
}

export function couplingOf(
  thread: Thread,
  matrix: HMatrix,
  owner: number,
  children: readonly Cluster[],
  lower: boolean,
): Coupling {
  const [rows, columns] = lower ? children.toReversed() : children;
  const common = {
    slots: matrix.slots,
    chunks: matrix.chunks.filter((chunk) => chunk.owner === owner && chunk.lower === lower),
  };
  return {
    rows: rows.end - rows.start,
    columns: columns.end - columns.start,
    times: (x, y) =>
      run(thread, { ...common, direct: true, transposed: false, from: columns.start, to: rows.start, x }, y),
    transposedTimes: (x, y) =>
      run(thread, { ...common, direct: false, transposed: true, from: rows.start, to: columns.start, x }, y),
  };
}
