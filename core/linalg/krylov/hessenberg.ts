import type { Thread } from "../../parallel/thread.js";
import { gemm } from "../dense/gemm.js";
import { solveTriangular } from "../dense/triangular.js";
import { columnMajor, columnNorms, copy, part, privateMatrix, rowsOf, type Matrix } from "../matrix.js";

/** Makes a 2k × k matrix, whose lower half is upper triangular, upper triangular in place. Returns the Qᵀ that does so. */
function triangularize(panel: Matrix): Matrix {
  const k = panel.columns;
  const height = 2 * k;
  // Householder reflections in double precision, applied to the panel and to an identity beside it.
  const work = new Float64Array(height * 3 * k);
  work.set(copy(panel, columnMajor(height, k, new Float32Array(height * k))).data);
  for (let i = 0; i < height; i++) work[(k + i) * height + i] = 1;
  for (let j = 0; j < k; j++) {
    const v = work.slice(j * height + j, j * height + j + k + 1);
    const length = Math.sqrt(v.reduce((sum, value) => sum + value * value, 0));
    if (length === 0) continue;
    v[0] += v[0] < 0 ? -length : length;
    const factor = 1 / (length * Math.abs(v[0]));
    for (let top = j * height + j; top < work.length; top += height) {
      let sum = 0;
      for (let i = 0; i <= k; i++) sum += v[i] * work[top + i];
      sum *= factor;
      for (let i = 0; i <= k; i++) work[top + i] -= sum * v[i];
    }
  }
  const result = Float32Array.from(work);
  copy(columnMajor(height, k, result), panel);
  return columnMajor(height, height, result.subarray(height * k));
}

/** min |G − H·Y| for a block Hessenberg matrix H that grows by one block column at a time, as in block GMRES. */
export class HessenbergLeastSquares {
  private readonly rotations: Matrix[] = [];
  private readonly triangle: Matrix;
  private readonly target: Matrix;
  private readonly k: number;

  /** `start` is the first block of G, the rest being zero. */
  constructor(
    private readonly thread: Thread,
    start: Matrix,
    maxSteps: number,
  ) {
    this.k = start.columns;
    this.triangle = columnMajor((maxSteps + 1) * this.k, maxSteps * this.k);
    this.target = privateMatrix((maxSteps + 1) * this.k, this.k);
    copy(start, rowsOf(this.target, 0, this.k));
  }

  /** Takes the next block column, down to its triangle under the diagonal. Returns each column's residual norm. */
  append(column: Matrix): Float64Array {
    const { k, rotations } = this;
    const step = rotations.length;
    const pair = (matrix: Matrix, index: number): Matrix => rowsOf(matrix, index * k, (index + 2) * k);
    const rotate = (matrix: Matrix, index: number): Matrix =>
      copy(gemm(this.thread, privateMatrix(2 * k, k), 1, rotations[index], pair(matrix, index)), pair(matrix, index));
    for (let index = 0; index < step; index++) rotate(column, index);
    rotations.push(triangularize(pair(column, step)));
    copy(column, part(this.triangle, 0, column.rows, step * k, (step + 1) * k));
    return columnNorms(rowsOf(rotate(this.target, step), k, 2 * k));
  }

  solution(): Matrix {
    const size = this.rotations.length * this.k;
    const y = copy(rowsOf(this.target, 0, size), columnMajor(size, this.k));
    solveTriangular(this.thread, part(this.triangle, 0, size, 0, size), "upper", y);
    return y;
  }
}
