import type { Matrix } from "./matrix.js";

/** A square matrix that is known only by its products: an H-matrix, a stencil or a preconditioner. */
export interface LinearOperator {
  readonly size: number;
  /** What it stores. */
  readonly bytes: number;
  /** Y ← A · X, for shared matrices of `size` rows. Returns Y. */
  apply(x: Matrix, y: Matrix): Matrix;
}
