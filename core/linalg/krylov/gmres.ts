// Block GMRES, preconditioned on the right. All right-hand sides share one Krylov space, so its work is GEMM, and what
// one of them finds of the matrix's slow modes serves the others.
import { maximum } from "../../math/statistics.js";
import type { Thread } from "../../parallel/thread.js";
import { orthonormalize } from "../dense/cholesky.js";
import { gemm } from "../dense/gemm.js";
import { projectOut } from "../hmatrix/sketch.js";
import {
  addTo,
  columnMajor,
  columnNorms,
  columnsOf,
  copy,
  copyOnThreads,
  rowMajor,
  rowsOf,
  type Matrix,
} from "../matrix.js";
import type { LinearOperator } from "../operator.js";
import { HessenbergLeastSquares } from "./hessenberg.js";

export interface Iteration {
  readonly operator: LinearOperator;
  /** An approximate inverse. */
  readonly preconditioner: LinearOperator;
  /** The relative size of the difference of two solutions, in the sense that matters to the caller. */
  readonly difference: (newer: Matrix, older: Matrix) => number;
  /** For the error as `difference` measures it. A small residual alone says little about the weak parts of a solution. */
  readonly tolerance: number;
  /** Steps before a restart. */
  readonly cycle: number;
  readonly maxIterations: number;
  readonly progress?: (fraction: number) => void;
}

export class ConvergenceError extends Error {
  override name = "ConvergenceError";
}

/** The solution is formed, and compared with the last one, whenever the residual has fallen by this factor. */
const CHECK_RATIO = 5;
/** The backward error that single precision allows. A dense solution is no better. */
const ROUNDING = 7e-7;

/** An orthonormal basis that grows by blocks (Arnoldi). */
class Basis {
  private readonly vectors: Matrix;
  private count = 0;

  constructor(
    private readonly thread: Thread,
    block: Matrix,
    steps: number,
  ) {
    this.vectors = columnMajor(block.rows, (steps + 1) * block.columns);
  }

  first(count: number): Matrix {
    return columnsOf(this.vectors, 0, count);
  }

  /** Starts anew with W, which becomes orthonormal. Returns its coefficients. */
  restart(w: Matrix): Matrix {
    this.count = 0;
    return this.extend(w);
  }

  /** The same, keeping the basis. The last two blocks hold most of W, so only they need projecting out twice. */
  extend(w: Matrix): Matrix {
    const { thread, count } = this;
    const k = w.columns;
    const coefficients = columnMajor(count + k, k);
    const recent = Math.max(0, count - 2 * k);
    copy(projectOut(thread, columnsOf(this.vectors, recent, count), w), rowsOf(coefficients, recent, count));
    const rough = orthonormalize(thread, w);
    gemm(thread, rowsOf(coefficients, 0, count), 1, projectOut(thread, this.first(count), w), rough);
    const fine =
      count > 0 ? orthonormalize(thread, w) : times(thread, orthonormalize(thread, w), orthonormalize(thread, w));
    gemm(thread, rowsOf(coefficients, count, count + k), 1, fine, rough);
    copyOnThreads(thread, w, columnsOf(this.vectors, count, (this.count += k)));
    return coefficients;
  }
}

/** The triangles of two passes as one. */
function times(thread: Thread, earlier: Matrix, later: Matrix): Matrix {
  return gemm(thread, columnMajor(later.rows, later.columns), 1, later, earlier);
}

/** For a row-major B. Throws a `ConvergenceError` rather than return a poor solution. */
export function blockGmres(
  thread: Thread,
  b: Matrix,
  iteration: Iteration,
  guess?: Matrix,
): { x: Matrix; iterations: number } {
  const { operator, preconditioner, difference, tolerance, cycle, maxIterations, progress } = iteration;
  if (operator.size !== b.rows || preconditioner.size !== b.rows)
    throw new RangeError(
      `Operators of ${operator.size} and ${preconditioner.size} rows do not fit ${b.rows} equations.`,
    );
  const fresh = (): Matrix => rowMajor(b.rows, b.columns);
  const sizes = columnNorms(b);
  const relative = (norms: Float64Array): number =>
    maximum(norms.map((norm, j) => (sizes[j] > 0 ? norm / sizes[j] : 0)));
  const basis = new Basis(thread, b, cycle);
  const [w, z, start] = [copy(b, fresh()), fresh(), fresh()];
  let [x, spare] = [fresh(), fresh()];
  /** Leaves the residual in W. */
  const trueResidual = (of: Matrix): number => relative(columnNorms(addTo(copy(b, w), operator.apply(of, z), -1)));
  let [iterations, residual] = [0, guess ? trueResidual(copy(copy(guess, x), start)) : 1];
  /** The residual when x was last formed, and the error of x per unit of residual. */
  let [checked, errorPerResidual] = [guess ? residual : Infinity, Infinity];
  for (;;) {
    const leastSquares = new HessenbergLeastSquares(thread, basis.restart(w), cycle);
    const before = residual;
    for (let step = 1; step <= cycle; step++) {
      residual = relative(leastSquares.append(basis.extend(operator.apply(preconditioner.apply(w, z), w))));
      iterations++;
      progress?.(Math.min(1, Math.log(residual) / Math.log(tolerance / 30)));
      const isLast = step === cycle || iterations === maxIterations || !(residual > Math.max(ROUNDING * before, 1e-7));
      const isDue =
        residual < Math.min(checked / CHECK_RATIO, 30 * tolerance) &&
        (errorPerResidual === Infinity || errorPerResidual * residual < tolerance);
      if (!isLast && !isDue) continue;
      z.data.fill(0);
      addTo(
        preconditioner.apply(gemm(thread, z, 1, basis.first(step * b.columns), leastSquares.solution()), spare),
        start,
      );
      [x, spare] = [spare, x];
      if (checked < Infinity && residual < checked / 2) errorPerResidual = difference(x, spare) / (checked - residual);
      checked = residual;
      if (isLast || errorPerResidual * residual < tolerance) break;
    }
    // Rounding makes the recurrence's residual drift from the true one, which alone decides.
    checked = residual = trueResidual(x);
    if (errorPerResidual * residual < tolerance || residual < ROUNDING * (1 + relative(columnNorms(x))))
      return { x, iterations };
    if (!(residual < 0.9 * before) || iterations >= maxIterations)
      throw new ConvergenceError(`The residual was still ${residual.toExponential(1)} after ${iterations} iterations.`);
    copy(x, start);
  }
}
