// The dual operators of all surfaces as one block-diagonal matrix, behind the same interface as the system itself.
import { padded, type Pointer } from "../../../../native-wasm/kernels.js";
import { distance, norm, pointAt } from "../../../geometry/vector.js";
import type { Block, BlockGenerator, BlockMatrix } from "../../../linalg/blocks.js";
import { scratchMatrix, type Matrix } from "../../../linalg/matrix.js";
import { SparseRows, type Sparse } from "../../../linalg/sparse.js";
import { sharedFloats, sharedIntegers } from "../../../parallel/shared-memory.js";
import { nameOf, type Thread } from "../../../parallel/thread.js";
import type { DualOperator } from "./dual-operator.js";

/** All scaled to a unit diagonal. */
interface DualEntries {
  readonly groups: Int32Array;
  readonly dipoles: readonly boolean[];
  /** Place and moment of each function. */
  readonly fields: Float32Array;
  readonly rankOne: Float32Array;
  readonly near: Sparse;
}

/** Its rows and columns must all be of one group. */
class DualBlock implements Block {
  private readonly rowFields: Pointer;
  private readonly columnFields: Pointer;
  private readonly one: Pointer;
  private readonly values: Pointer;
  private readonly line: Pointer;

  constructor(
    private readonly thread: Thread,
    private readonly source: DualEntries,
    private readonly rows: Int32Array,
    private readonly columns: Int32Array,
    private readonly isFarField: boolean,
  ) {
    [this.rowFields, this.columnFields] = [rows, columns].map((indices) => {
      const count = padded(indices.length);
      const pointer = thread.scratch.reserveZeros(6 * count);
      const heap = thread.scratch.floats;
      for (let k = 0; k < indices.length; k++) {
        for (let field = 0; field < 6; field++)
          heap[pointer / 4 + field * count + k] = source.fields[6 * indices[k] + field];
      }
      return pointer;
    });
    const longest = padded(Math.max(rows.length, columns.length));
    [this.one, this.values, this.line] = [6, longest, 4 * longest].map((words) => thread.scratch.reserve(words));
  }

  entries(): Matrix {
    const { thread, rows, columns } = this;
    const { near, rankOne } = this.source;
    const step = padded(rows.length);
    const pointer = thread.scratch.reserve(step * columns.length);
    const placeOf = this.isFarField ? undefined : new Map(Array.from(rows, (row, i) => [row, i]));
    columns.forEach((column, j) => {
      const out = pointer + 4 * j * step;
      this.evaluate(column, rows, this.rowFields, out);
      for (let k = near.starts[column]; placeOf && k < near.starts[column + 1]; k++) {
        const i = placeOf.get(near.columns[k]);
        if (i !== undefined) thread.scratch.floats[out / 4 + i] = near.values[k] + rankOne[column] * rankOne[rows[i]];
      }
    });
    return scratchMatrix(thread, pointer, rows.length, columns.length, step);
  }

  row(index: number): Pointer {
    return this.spreadOut(this.rows[index], this.columns, this.columnFields);
  }

  column(index: number): Pointer {
    return this.spreadOut(this.columns[index], this.rows, this.rowFields);
  }

  private spreadOut(own: number, others: Int32Array, fields: Pointer): Pointer {
    this.evaluate(own, others, fields, this.values);
    const [heap, from, to] = [this.thread.scratch.floats, this.values / 4, this.line / 4];
    for (let k = 0; k < others.length; k++) heap[to + 4 * k] = heap[from + k];
    return this.line;
  }

  private evaluate(own: number, others: Int32Array, otherFields: Pointer, out: Pointer): void {
    const { fields, dipoles, groups, rankOne } = this.source;
    const heap = this.thread.scratch.floats;
    for (let field = 0; field < 6; field++) heap[this.one / 4 + field] = fields[6 * own + field];
    this.thread.kernels.pointKernel(dipoles[groups[own]], this.one, otherFields, padded(others.length), out);
    const weight = rankOne[own];
    if (weight !== 0) for (let k = 0; k < others.length; k++) heap[out / 4 + k] += weight * rankOne[others[k]];
  }
}

export const openDualBlock: BlockGenerator<DualEntries> = (...request) => new DualBlock(...request);

/** The operators' functions follow each other. The blocks are those of diag(scale) · B · diag(scale). */
export function dualMatrix(
  thread: Thread,
  operators: readonly DualOperator[],
): { matrix: BlockMatrix; scale: Float32Array } {
  const size = operators.reduce((sum, { points }) => sum + points.length / 3, 0);
  const [points, fields, rankOne, scale, nearFieldRadii] = [3, 6, 1, 1, 1].map((each) => sharedFloats(each * size));
  const groups = sharedIntegers(size);
  const near = new SparseRows(size);
  let first = 0;
  operators.forEach((operator, group) => {
    const count = operator.points.length / 3;
    const { starts, columns, values } = operator.near;
    points.set(operator.points, 3 * first);
    groups.fill(group, first, first + count);
    for (let i = 0; i < count; i++) {
      // The dual function of a patch's only triangle is constant, and has no curl until its row's sum is put right.
      const least = operator.dipoles ? 0.05 * Math.sqrt(norm(pointAt(operator.moments, i))) : 0;
      scale[first + i] = Math.max(least, values[columns.indexOf(i, starts[i])]) ** -0.5;
    }
    for (let i = 0, own = first; i < count; i++, own++) {
      for (let axis = 0; axis < 3; axis++) {
        fields[6 * own + axis] = points[3 * own + axis];
        fields[6 * own + 3 + axis] = scale[own] * operator.moments[3 * i + axis];
      }
      rankOne[own] = scale[own] * (operator.rankOne?.[i] ?? 0);
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        near.add(first + columns[k], scale[own] * scale[first + columns[k]] * values[k]);
        nearFieldRadii[own] = Math.max(
          nearFieldRadii[own],
          1.001 * distance(pointAt(points, own), pointAt(points, first + columns[k])),
        );
      }
      near.endRow();
    }
    first += count;
  });
  const data = { groups, dipoles: operators.map(({ dipoles }) => dipoles), fields, rankOne, near: near.finish() };
  const shape = { size, symmetric: true, points, groups, couplings: operators.map((_, group) => [group]) };
  return {
    matrix: {
      generator: nameOf(thread, openDualBlock),
      data,
      shape,
      signs: sharedFloats(size).fill(1),
      nearFieldRadii,
    },
    scale,
  };
}
