import type { Pointer } from "../../native-wasm/kernels.js";
import { sharedFloats, sharedIntegers } from "../parallel/shared-memory.js";
import { forEach, freeThreads, share } from "../parallel/team.js";
import type { Thread } from "../parallel/thread.js";

/** A view of single-precision numbers: entry (i, j) is data[offset + i · rowStep + j · columnStep]. One step is 1. */
export interface Matrix {
  readonly data: Float32Array;
  readonly offset: number;
  readonly rows: number;
  readonly columns: number;
  readonly rowStep: number;
  readonly columnStep: number;
}

export function columnMajor(rows: number, columns: number, data = sharedFloats(rows * columns)): Matrix {
  return { data, offset: 0, rows, columns, rowStep: 1, columnStep: rows };
}

/** The layout of many vectors side by side, in which any range of unknowns is one piece of memory. */
export function rowMajor(rows: number, columns: number, data = sharedFloats(rows * columns)): Matrix {
  return { data, offset: 0, rows, columns, rowStep: columns, columnStep: 1 };
}

/** Row-major zeros for one thread's passing use. They are cheaper to make and to free than shared ones. */
export function privateMatrix(rows: number, columns: number): Matrix {
  return rowMajor(rows, columns, new Float32Array(rows * columns));
}

export function identity(size: number): Matrix {
  const matrix = columnMajor(size, size);
  for (let i = 0; i < size; i++) matrix.data[i * (size + 1)] = 1;
  return matrix;
}

export function transposed({ data, offset, rows, columns, rowStep, columnStep }: Matrix): Matrix {
  return { data, offset, rows: columns, columns: rows, rowStep: columnStep, columnStep: rowStep };
}

export function indexOf(matrix: Matrix, row: number, column: number): number {
  return matrix.offset + row * matrix.rowStep + column * matrix.columnStep;
}

export function part(matrix: Matrix, rowStart: number, rowEnd: number, columnStart: number, columnEnd: number): Matrix {
  const { data, rowStep, columnStep } = matrix;
  const offset = indexOf(matrix, rowStart, columnStart);
  return { data, offset, rows: rowEnd - rowStart, columns: columnEnd - columnStart, rowStep, columnStep };
}

export function rowsOf(matrix: Matrix, start: number, end: number): Matrix {
  return part(matrix, start, end, 0, matrix.columns);
}

export function columnsOf(matrix: Matrix, start: number, end: number): Matrix {
  return part(matrix, 0, matrix.rows, start, end);
}

export function isShared(matrix: Matrix): boolean {
  return matrix.data.buffer instanceof SharedArrayBuffer;
}

export function copy(from: Matrix, to: Matrix): Matrix {
  if (to.rowStep !== 1) return transposed(copy(transposed(from), transposed(to)));
  const { rows, columns } = from;
  if (from.rowStep === 1 && from.columnStep === rows && to.columnStep === rows) {
    to.data.set(from.data.subarray(from.offset, from.offset + rows * columns), to.offset);
  } else if (from.rowStep === 1 && rows >= 32) {
    for (let j = 0, start = from.offset; j < columns; j++, start += from.columnStep) {
      to.data.set(from.data.subarray(start, start + rows), to.offset + j * to.columnStep);
    }
  } else {
    // In bands, so that a change of layout stays in the cache.
    const [source, target, step] = [from.data, to.data, from.rowStep];
    for (let band = 0; band < rows; band += 64) {
      const height = Math.min(64, rows - band);
      for (let j = 0; j < columns; j++) {
        const [read, write] = [indexOf(from, band, j), indexOf(to, band, j)];
        for (let i = 0; i < height; i++) target[write + i] = source[read + i * step];
      }
    }
  }
  return to;
}

export function copyJob(
  _: Thread,
  { from, to, parts }: { from: Matrix; to: Matrix; parts: number },
  index: number,
): void {
  const rows = share(from.rows, parts, index, 64);
  copy(rowsOf(from, ...rows), rowsOf(to, ...rows));
}

/** Between large shared matrices, where a change of layout and the first touch of new memory are worth sharing. */
export function copyOnThreads(thread: Thread, from: Matrix, to: Matrix): Matrix {
  const parts = Math.min(freeThreads(thread), Math.ceil((from.rows * from.columns) / 1e5));
  forEach(thread, copyJob, { from, to, parts }, parts);
  return to;
}

/** to += factor · from */
export function addTo(to: Matrix, from: Matrix, factor = 1): Matrix {
  const [source, target, fromStep, toStep] = [from.data, to.data, from.columnStep, to.columnStep];
  for (let i = 0; i < to.rows; i++) {
    const [read, write] = [indexOf(from, i, 0), indexOf(to, i, 0)];
    for (let j = 0; j < to.columns; j++) target[write + j * toStep] += factor * source[read + j * fromStep];
  }
  return to;
}

export function columnNorms(matrix: Matrix): Float64Array {
  const squares = new Float64Array(matrix.columns);
  const { data, columns, columnStep } = matrix;
  for (let i = 0; i < matrix.rows; i++) {
    const start = indexOf(matrix, i, 0);
    for (let j = 0; j < columns; j++) squares[j] += data[start + j * columnStep] * data[start + j * columnStep];
  }
  return squares.map(Math.sqrt);
}

/** Row i of the result is row order[i] of a row-major matrix. */
export function gatherRows(from: Matrix, order: Int32Array): Matrix {
  const { data, columns } = from;
  const to = rowMajor(order.length, columns);
  for (let i = 0, write = 0; i < order.length; i++) {
    for (let j = 0, read = indexOf(from, order[i], 0); j < columns; j++) to.data[write++] = data[read + j];
  }
  return to;
}

/** The permutation that undoes `order`. */
export function inverseOrder(order: Int32Array): Int32Array {
  const places = sharedIntegers(order.length);
  order.forEach((index, place) => (places[index] = place));
  return places;
}

/** Room in the kernels' scratch memory for a matrix laid out like this one. */
export function scratchLike(thread: Thread, matrix: Matrix): Matrix {
  if (matrix.rowStep !== 1) return transposed(scratchLike(thread, transposed(matrix)));
  const { rows, columns } = matrix;
  // Shared memory is copied by whole words only where both sides are aligned alike, and else byte by byte.
  const columnStep = rows + ((rows + matrix.columnStep) & 1);
  const offset =
    thread.scratch.reserve(columnStep * columns + 1) / 4 + ((matrix.data.byteOffset / 4 + matrix.offset) % 2);
  return { data: thread.scratch.floats, offset, rows, columns, rowStep: 1, columnStep };
}

/** The matrix where the kernels can reach it: a copy, unless it is there already. */
export function staged(thread: Thread, matrix: Matrix): Matrix {
  return matrix.data === thread.scratch.floats ? matrix : copy(matrix, scratchLike(thread, matrix));
}

export function scratchMatrix(
  { scratch }: Thread,
  pointer: Pointer,
  rows: number,
  columns: number,
  columnStep: number,
): Matrix {
  return { data: scratch.floats, offset: pointer / 4, rows, columns, rowStep: 1, columnStep };
}

/** A column-major copy, for kernels that take no other layout. */
export function stagedByColumns(thread: Thread, matrix: Matrix): Matrix {
  const { rows, columns } = matrix;
  return copy(matrix, scratchMatrix(thread, thread.scratch.reserve(rows * columns), rows, columns, rows));
}
