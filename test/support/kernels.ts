import { randomLcg } from "d3-random";
import { BEM_ROUTINES } from "../../core/forward/bem/routines.js";
import { columnMajor, indexOf, part, rowMajor, type Matrix } from "../../core/linalg/matrix.js";
import { makeThread } from "../../core/parallel/thread.js";
import { compiledKernels } from "../../host/engine/engine.js";

/** The test's own. It has no team, so loops run on it alone. */
export const thread = makeThread(compiledKernels(), BEM_ROUTINES);

export const entry = (matrix: Matrix, i: number, j: number) => matrix.data[indexOf(matrix, i, j)];

export function setEntries(matrix: Matrix, value: (i: number, j: number) => number) {
  for (let i = 0; i < matrix.rows; i++)
    for (let j = 0; j < matrix.columns; j++) matrix.data[indexOf(matrix, i, j)] = value(i, j);
  return matrix;
}

/** A view into the middle of a larger matrix, so that offsets and steps are tested too. Entries are from −1 to 1. */
export function randomMatrix(rows: number, columns: number, seed: number, byRows = false) {
  const random = randomLcg(seed + 1);
  const whole = (byRows ? rowMajor : columnMajor)(rows + 3, columns + 2);
  whole.data.forEach((_, k) => (whole.data[k] = 2 * random() - 1));
  return part(whole, 1, rows + 1, 1, columns + 1);
}

/** The product by its definition, with sums in double precision. */
export function plainProduct(a: Matrix, b: Matrix) {
  return setEntries(rowMajor(a.rows, b.columns), (i, j) => {
    let sum = 0;
    for (let k = 0; k < a.columns; k++) sum += entry(a, i, k) * entry(b, k, j);
    return sum;
  });
}

/** |a − b| / |b| in the Frobenius norm. */
export function relativeDifference(a: Matrix, b: Matrix) {
  let [difference, size] = [0, 0];
  for (let i = 0; i < b.rows; i++) {
    for (let j = 0; j < b.columns; j++) {
      difference += (entry(a, i, j) - entry(b, i, j)) ** 2;
      size += entry(b, i, j) ** 2;
    }
  }
  return Math.sqrt(difference / size);
}
