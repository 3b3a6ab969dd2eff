// The one way in which solvers see a matrix: they ask for blocks by row and column indices.
import { withScratch, type Pointer } from "../../native-wasm/kernels.js";
import { copy, type Matrix } from "./matrix.js";

/** A block being worked on. What it returns lies in scratch memory, until the enclosing `withScratch` ends. */
export interface Block {
  /** All of it, column-major, each column padded with zeros to a multiple of four. */
  entries(): Matrix;
  /** One row or column, an entry in every 16 bytes, until the next call. Only for blocks opened as `isFarField`. */
  row(index: number): Pointer;
  column(index: number): Pointer;
}

/** A square matrix as plain data, so that any thread can make its blocks. It is scaled to a diagonal of ±1. */
export interface BlockMatrix<Data = unknown> {
  /** From `defineGenerator`. */
  readonly generator: string;
  readonly data: Data;
  readonly shape: Shape;
  /** The signs of the diagonal. */
  readonly signs: Float32Array;
  /** Between unknowns further apart than either's reach, the entries vary smoothly. */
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

type Generator<Data> = (data: Data, rows: Int32Array, columns: Int32Array, isFarField: boolean) => Block;

const generators = new Map<string, Generator<never>>();

export function defineGenerator<Data>(name: string, open: Generator<Data>): string {
  generators.set(name, open);
  return name;
}

export function openBlock(matrix: BlockMatrix, rows: Int32Array, columns: Int32Array, isFarField = false): Block {
  const open = generators.get(matrix.generator);
  if (!open) throw new Error(`This thread does not know the matrix "${matrix.generator}".`);
  return open(matrix.data as never, rows, columns, isFarField);
}

/** Writes A[rows[i], columns[j]] to entry (i, j) of `out`. */
export function fillBlock(matrix: BlockMatrix, rows: Int32Array, columns: Int32Array, out: Matrix): Matrix {
  return withScratch(() => copy(openBlock(matrix, rows, columns).entries(), out));
}
