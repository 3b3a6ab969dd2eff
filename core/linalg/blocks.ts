// The one way in which the linear algebra sees a matrix: it asks for blocks by row and column indices.
import type { Pointer } from "../../native-wasm/kernels.js";
import { routineNamed, type Thread } from "../parallel/thread.js";
import { copy, type Matrix } from "./matrix.js";

/** A block being worked on. What it returns lies in scratch memory, until the enclosing `scope` ends. */
export interface Block {
  /** All of it, column-major, each column padded with zeros to a multiple of four. */
  entries(): Matrix;
  /** One row or column, an entry in every 16 bytes, until the next call. Only for blocks opened as `isFarField`. */
  row(index: number): Pointer;
  column(index: number): Pointer;
}

/** A square matrix as plain data, so that any thread can make its blocks. It is scaled to a diagonal of ±1. */
export interface BlockMatrix<Data = unknown> {
  /** The name of its `BlockGenerator` among the routines. */
  readonly generator: string;
  readonly data: Data;
  readonly shape: Shape;
  /** The signs of the diagonal. */
  readonly signs: Float32Array;
  /** Between unknowns further apart than either's radius, the entries vary smoothly. */
  readonly nearFieldRadii: Float32Array;
}

/** What is known of a matrix before any entry is. */
export interface Shape {
  readonly size: number;
  readonly symmetric: boolean;
  /** x, y, z of each unknown. */
  readonly points: Float32Array;
  /** For each unknown, its group: unknowns of one kind on one surface. */
  readonly groups: Int32Array;
  /** For each group, the groups in whose columns its rows are not all zero. */
  readonly couplings: readonly (readonly number[])[];
}

/** The physics of a matrix. `isFarField` promises that no row lies within a column's near-field radius. */
export type BlockGenerator<Data> = (
  thread: Thread,
  data: Data,
  rows: Int32Array,
  columns: Int32Array,
  isFarField: boolean,
) => Block;

export function openBlock(
  thread: Thread,
  matrix: BlockMatrix,
  rows: Int32Array,
  columns: Int32Array,
  isFarField = false,
): Block {
  const generator = routineNamed<BlockGenerator<unknown>>(thread, matrix.generator);
  return generator(thread, matrix.data, rows, columns, isFarField);
}

/** Writes A[rows[i], columns[j]] to entry (i, j) of `out`. */
export function fillBlock(
  thread: Thread,
  matrix: BlockMatrix,
  rows: Int32Array,
  columns: Int32Array,
  out: Matrix,
): Matrix {
  return thread.scratch.scope(() => copy(openBlock(thread, matrix, rows, columns).entries(), out));
}
