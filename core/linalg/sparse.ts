import { bucketed } from "../math/groups.js";
import { sharedFloats, sharedIntegers } from "../parallel/shared-memory.js";

/** Compressed rows: row i holds the entries from starts[i] up to starts[i + 1], in no particular order. */
export interface Sparse {
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float32Array;
}

/** Builds a sparse matrix row after row, summing what falls on one place in double precision. */
export class SparseRows {
  private readonly starts = [0];
  private columns = new Int32Array(1024);
  private values = new Float32Array(1024);
  private count = 0;
  private readonly sums: Float64Array;
  private readonly lastRow: Int32Array;

  constructor(columnCount: number) {
    this.sums = new Float64Array(columnCount);
    this.lastRow = new Int32Array(columnCount);
  }

  add(column: number, value: number): void {
    if (this.lastRow[column] === this.starts.length) {
      this.sums[column] += value;
      return;
    }
    if (this.count === this.columns.length) this.grow();
    this.lastRow[column] = this.starts.length;
    this.sums[column] = value;
    this.columns[this.count++] = column;
  }

  addRow(from: Sparse, row: number, factor: number): void {
    for (let k = from.starts[row]; k < from.starts[row + 1]; k++) this.add(from.columns[k], factor * from.values[k]);
  }

  endRow(): void {
    for (let k = this.starts[this.starts.length - 1]; k < this.count; k++) this.values[k] = this.sums[this.columns[k]];
    this.starts.push(this.count);
  }

  finish(): Sparse {
    return {
      starts: sharedIntegers(this.starts),
      columns: sharedIntegers(this.columns.subarray(0, this.count)),
      values: sharedFloats(this.values.subarray(0, this.count)),
    };
  }

  private grow(): void {
    const [columns, values] = [new Int32Array(2 * this.count), new Float32Array(2 * this.count)];
    columns.set(this.columns);
    values.set(this.values);
    [this.columns, this.values] = [columns, values];
  }
}

/** For each entry of compressed rows, its row. */
export function rowOfEntries(starts: Int32Array): Int32Array {
  const rows = new Int32Array(starts[starts.length - 1]);
  for (let row = 0; row + 1 < starts.length; row++) rows.fill(row, starts[row], starts[row + 1]);
  return rows;
}

/** Entries given in any order. */
export class Triplets {
  private readonly rows: number[] = [];
  private readonly columns: number[] = [];
  private readonly values: number[] = [];

  add(row: number, column: number, value: number): void {
    this.rows.push(row);
    this.columns.push(column);
    this.values.push(value);
  }

  toSparse(rowCount: number, columnCount = rowCount): Sparse {
    const { starts, items } = bucketed(this.rows, rowCount);
    const sparse = new SparseRows(columnCount);
    for (let row = 0; row < rowCount; row++) {
      for (let k = starts[row]; k < starts[row + 1]; k++) sparse.add(this.columns[items[k]], this.values[items[k]]);
      sparse.endRow();
    }
    return sparse.finish();
  }
}

export function transposeSparse(sparse: Sparse, columnCount: number): Sparse {
  const { starts, items } = bucketed(sparse.columns, columnCount);
  const rows = rowOfEntries(sparse.starts);
  const [columns, values] = [sharedIntegers(items.length), sharedFloats(items.length)];
  for (let k = 0; k < items.length; k++) {
    columns[k] = rows[items[k]];
    values[k] = sparse.values[items[k]];
  }
  return { starts: sharedIntegers(starts), columns, values };
}

/** (A + Aᵀ)/2 */
export function symmetrized(sparse: Sparse): Sparse {
  const size = sparse.starts.length - 1;
  const mirrored = transposeSparse(sparse, size);
  const mean = new SparseRows(size);
  for (let row = 0; row < size; row++) {
    mean.addRow(sparse, row, 0.5);
    mean.addRow(mirrored, row, 0.5);
    mean.endRow();
  }
  return mean.finish();
}
