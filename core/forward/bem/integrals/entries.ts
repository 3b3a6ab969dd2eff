// A system's blocks by index: the far kernels, plus the sparse near and local parts, plus the deflation.
import { padded, type FarKernel, type Pointer } from "../../../../native-wasm/kernels.js";
import type { Block, BlockGenerator } from "../../../linalg/blocks.js";
import { indexOf, scratchMatrix, transposed, type Matrix } from "../../../linalg/matrix.js";
import type { Sparse } from "../../../linalg/sparse.js";
import type { Thread } from "../../../parallel/thread.js";
import type { Space } from "../space.js";
import type { System } from "../system.js";
import { gatherSide, selectBySpace, type Selection, type Side } from "./side.js";

/** One way in which an interaction enters the rows of a space. */
export interface Term {
  readonly columnSpace: number;
  readonly factor: number;
  /** Its columns are the system's unknowns. Its rows are the row space's functions, or if flipped the column space's. */
  readonly near: Sparse;
  readonly flipped: boolean;
}

export interface Entries {
  readonly system: System;
  /** One for each interaction. */
  readonly nears: readonly Sparse[];
  /** By row space. */
  readonly terms: readonly (readonly Term[])[];
  /** The blocks are those of diag(scale) · A · diag(scale). */
  readonly scale: Float32Array;
}

/** The rows or the columns of a block. */
interface Edge {
  readonly unknowns: Int32Array;
  readonly selections: Map<number, Selection>;
}

interface Operand {
  readonly space: Space;
  readonly selection: Selection;
  readonly side: Side;
}

interface ActiveTerm extends Term {
  readonly rows: Operand;
  readonly columns: Operand;
}

function farKernel({ kernels }: Thread, rows: Space, columns: Space): FarKernel {
  if (rows.layer === "charge") return columns.layer === "charge" ? kernels.farChargeCharge : kernels.farChargeDipole;
  return columns.layer === "charge" ? kernels.farDipoleCharge : kernels.farCurlCurl;
}

/** Adds `count` rows from `first` on. Two dipole layers interact as minus their curls do. */
function addFar(
  thread: Thread,
  rows: Operand,
  first: number,
  count: number,
  columns: Operand,
  factor: number,
  out: Pointer,
  step: number,
): void {
  const sign = rows.space.layer !== "charge" && columns.space.layer !== "charge" ? -1 : 1;
  thread.scratch.scope(() => {
    const work = thread.scratch.reserve(12 * (rows.side.panelCount + padded(count)) + 48);
    farKernel(thread, rows.space, columns.space)(
      rows.side.pointer,
      first,
      count,
      columns.side.pointer,
      sign * factor,
      out,
      4 * step,
      work,
    );
  });
}

/** `rows` are the sparse matrix's own, and `places` say where each goes in `out`. */
function addSparse(
  { scratch }: Thread,
  sparse: Sparse,
  rows: ArrayLike<number>,
  places: ArrayLike<number>,
  factor: number,
  edges: [Edge, Edge],
  scale: Float32Array,
  out: Matrix,
): void {
  const { starts, columns, values } = sparse;
  const [{ unknowns: rowUnknowns }, { unknowns }] = edges;
  const { data, columnStep } = out;
  // For each unknown among the columns, its place plus one.
  const lookup = scratch.lookupTable(scale.length);
  for (let j = 0; j < unknowns.length; j++) lookup[unknowns[j]] = j + 1;
  for (let i = 0; i < rows.length; i++) {
    const rowFactor = factor * scale[rowUnknowns[places[i]]];
    const before = indexOf(out, places[i], -1);
    for (let k = starts[rows[i]], end = starts[rows[i] + 1]; k < end; k++) {
      const place = lookup[columns[k]];
      if (place > 0) data[before + place * columnStep] += rowFactor * scale[columns[k]] * values[k];
    }
  }
  for (let j = 0; j < unknowns.length; j++) lookup[unknowns[j]] = 0;
}

class IntegralBlock implements Block {
  private readonly rows: Edge;
  private readonly columns: Edge;
  private readonly terms: ActiveTerm[] = [];
  private line: Pointer | undefined;

  constructor(
    private readonly thread: Thread,
    private readonly source: Entries,
    rows: Int32Array,
    columns: Int32Array,
    private readonly isFarField: boolean,
  ) {
    const { system, terms, scale } = source;
    this.rows = { unknowns: rows, selections: selectBySpace(system, rows) };
    this.columns = { unknowns: columns, selections: selectBySpace(system, columns) };
    const operand = (space: Space, selection: Selection, size: number, byCurls: boolean): Operand => {
      const side = (selection.sides[Number(byCurls)] ??= gatherSide(thread, space, selection, size, scale, byCurls));
      return { space, selection, side };
    };
    for (const [rowSpace, rowSelection] of this.rows.selections) {
      for (const term of terms[rowSpace]) {
        const columnSelection = this.columns.selections.get(term.columnSpace);
        if (!columnSelection) continue;
        const [test, trial] = [system.spaces[rowSpace], system.spaces[term.columnSpace]];
        const byCurls = test.layer !== "charge" && trial.layer !== "charge";
        const [left, right] = [
          operand(test, rowSelection, rows.length, byCurls),
          operand(trial, columnSelection, columns.length, byCurls),
        ];
        this.terms.push({ ...term, rows: left, columns: right });
      }
    }
  }

  entries(): Matrix {
    const { thread } = this;
    const { system, scale } = this.source;
    const [m, n] = [this.rows.unknowns.length, this.columns.unknowns.length];
    const pointer = thread.scratch.reserveZeros(padded(m) * n + 4);
    const out = scratchMatrix(thread, pointer, m, n, padded(m));
    for (const { rows, columns, factor, near, flipped } of this.terms) {
      const { places } = rows.selection;
      addFar(
        thread,
        rows,
        places[0],
        places[places.length - 1] + 1 - places[0],
        columns,
        factor,
        pointer + 4 * places[0],
        padded(m),
      );
      if (this.isFarField) continue;
      const { selection } = flipped ? columns : rows;
      const edges: [Edge, Edge] = flipped ? [this.columns, this.rows] : [this.rows, this.columns];
      addSparse(
        thread,
        near,
        selection.functions,
        selection.places,
        factor,
        edges,
        scale,
        flipped ? transposed(out) : out,
      );
    }
    if (!this.isFarField && system.local.values.length > 0) {
      addSparse(
        thread,
        system.local,
        this.rows.unknowns,
        this.rows.unknowns.map((_, i) => i),
        1,
        [this.rows, this.columns],
        scale,
        out,
      );
    }
    this.columns.unknowns.forEach((unknown, j) => this.addDeflation(unknown, this.rows, indexOf(out, 0, j), 1));
    return out;
  }

  row(index: number): Pointer {
    const line = this.emptyLine(this.columns);
    for (const { rows, columns, factor } of this.terms) addFar(this.thread, rows, index, 1, columns, factor, line, 4);
    this.addDeflation(this.rows.unknowns[index], this.columns, line / 4, 4);
    return line;
  }

  column(index: number): Pointer {
    const line = this.emptyLine(this.rows);
    for (const { rows, columns, factor } of this.terms) addFar(this.thread, columns, index, 1, rows, factor, line, 4);
    this.addDeflation(this.columns.unknowns[index], this.rows, line / 4, 4);
    return line;
  }

  private emptyLine({ unknowns }: Edge): Pointer {
    this.line ??= this.thread.scratch.reserve(4 * Math.max(this.rows.unknowns.length, this.columns.unknowns.length));
    this.thread.scratch.floats.fill(0, this.line / 4, this.line / 4 + 4 * unknowns.length);
    return this.line;
  }

  private addDeflation(unknown: number, { unknowns }: Edge, at: number, step: number): void {
    const { system, scale } = this.source;
    const { sets, weights } = system.deflation;
    if (sets[unknown] === 0) return;
    const [heap, set, weight] = [this.thread.scratch.floats, sets[unknown], weights[unknown] * scale[unknown]];
    for (let k = 0; k < unknowns.length; k++) {
      if (sets[unknowns[k]] === set) heap[at + k * step] += weight * weights[unknowns[k]] * scale[unknowns[k]];
    }
  }
}

export const openIntegralBlock: BlockGenerator<Entries> = (...request) => new IntegralBlock(...request);
