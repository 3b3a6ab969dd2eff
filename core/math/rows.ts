import { EigenvalueDecomposition, Matrix } from "ml-matrix";

/** A matrix as a list of rows of one length. Channels by samples, usually. */
export type Rows = readonly Float64Array[];

/** Views of a row-major matrix with `count` rows. */
export function rowsIn(values: Float64Array, count: number): Float64Array[] {
  const length = values.length / count;
  return Array.from({ length: count }, (_, i) => values.subarray(i * length, (i + 1) * length));
}

export function zeroRows(count: number, length: number): Float64Array[] {
  return rowsIn(new Float64Array(count * length), count);
}

export function diagonalRows(diagonal: Float64Array): Float64Array[] {
  const rows = zeroRows(diagonal.length, diagonal.length);
  rows.forEach((row, i) => (row[i] = diagonal[i]));
  return rows;
}

export function identityRows(size: number, diagonal = 1): Float64Array[] {
  return diagonalRows(new Float64Array(size).fill(diagonal));
}

export function inner(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function sumOfSquares(rows: Rows): number {
  return rows.reduce((sum, row) => sum + inner(row, row), 0);
}

export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

export function rootMeanSquare(values: Float64Array): number {
  return Math.sqrt(inner(values, values) / values.length);
}

export function scaled(values: Float64Array, factor: number): Float64Array {
  const result = new Float64Array(values.length);
  addTo(result, values, factor);
  return result;
}

export function centred(values: Float64Array): Float64Array {
  return lowered(values, mean(values));
}

export function lowered(values: Float64Array, level: number): Float64Array {
  const result = new Float64Array(values.length);
  for (let i = 0; i < result.length; i++) result[i] = values[i] - level;
  return result;
}

export function difference(a: Float64Array, b: Float64Array): Float64Array {
  const result = a.slice();
  addTo(result, b, -1);
  return result;
}

/** target += factor · values */
export function addTo(target: Float64Array, values: Float64Array, factor = 1): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * values[i];
}

/** 0 when either is all zeros. */
export function cosine(a: Float64Array, b: Float64Array): number {
  return inner(a, b) / Math.sqrt(inner(a, a) * inner(b, b)) || 0;
}

/** The first of the greatest values. NaN never wins. */
export function argMax(values: ArrayLike<number>): number {
  let [best, greatest] = [0, -Infinity];
  for (let i = 0; i < values.length; i++) if (values[i] > greatest) [best, greatest] = [i, values[i]];
  return best;
}

export function column(rows: Rows, index: number): Float64Array {
  const values = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) values[i] = rows[i][index];
  return values;
}

export function transposed(rows: Rows): Float64Array[] {
  return Array.from({ length: rows[0].length }, (_, j) => column(rows, j));
}

export function trace(rows: Rows): number {
  return rows.reduce((sum, row, i) => sum + row[i], 0);
}

/** A · v */
export function times(a: Rows, v: Float64Array): Float64Array {
  return Float64Array.from(a, (row) => inner(row, v));
}

/** A · B. Two rows of the result take four rows of B at a time, which keeps the loop in registers. */
export function product(a: Rows, b: Rows): Float64Array[] {
  const length = b[0].length;
  const result = zeroRows(a.length, length);
  const spare = new Float64Array(length);
  for (let i = 0; i < a.length; i += 2) {
    const [p, q, outP, outQ] = [a[i], a[i + 1] ?? a[i], result[i], result[i + 1] ?? spare];
    let k = 0;
    for (; k + 4 <= b.length; k += 4) addFour(outP, outQ, p, q, b, k);
    for (; k < b.length; k++) {
      addTo(outP, b[k], p[k]);
      addTo(outQ, b[k], q[k]);
    }
  }
  return result;
}

// prettier-ignore
function addFour(outP: Float64Array, outQ: Float64Array, p: Float64Array, q: Float64Array, b: Rows, k: number): void {
  const b0 = b[k], b1 = b[k + 1], b2 = b[k + 2], b3 = b[k + 3];
  const p0 = p[k], p1 = p[k + 1], p2 = p[k + 2], p3 = p[k + 3];
  const q0 = q[k], q1 = q[k + 1], q2 = q[k + 2], q3 = q[k + 3];
  for (let j = 0; j < outP.length; j++) {
    const x0 = b0[j], x1 = b1[j], x2 = b2[j], x3 = b3[j];
    outP[j] += p0 * x0 + p1 * x1 + p2 * x2 + p3 * x3;
    outQ[j] += q0 * x0 + q1 * x1 + q2 * x2 + q3 * x3;
  }
}

/** target += A · Aᵀ, by blocks of 2 × 2 in one triangle. */
// prettier-ignore
export function addGram(target: Rows, a: Rows): void {
  const last = a.length - 1;
  const add = (i: number, k: number, value: number): void => {
    if (i > last || k > i) return;
    target[i][k] += value;
    if (k < i) target[k][i] += value;
  };
  for (let i = 0; i <= last; i += 2) {
    for (let k = 0; k <= i; k += 2) {
      const p = a[i], q = a[Math.min(i + 1, last)], r = a[k], s = a[Math.min(k + 1, last)];
      let pr = 0, ps = 0, qr = 0, qs = 0;
      for (let j = 0; j < p.length; j++) {
        const x = p[j], y = q[j], u = r[j], v = s[j];
        pr += x * u; ps += x * v; qr += y * u; qs += y * v;
      }
      add(i, k, pr); add(i, k + 1, ps); add(i + 1, k, qr); add(i + 1, k + 1, qs);
    }
  }
}

/** A · Aᵀ */
export function gram(a: Rows): Float64Array[] {
  const result = zeroRows(a.length, a.length);
  addGram(result, a);
  return result;
}

/** A · S · Aᵀ, for a symmetric S. */
export function sandwich(a: Rows, s: Rows): Float64Array[] {
  return product(a, transposed(product(a, s)));
}

/** Eigenvalues of a symmetric matrix, greatest first, and a unit eigenvector for each. */
export function eigen(symmetric: Rows): { values: number[]; vectors: Float64Array[] } {
  const size = symmetric.reduce((most, row, i) => Math.max(most, Math.abs(row[i])), 0) || 1;
  const matrix = new Matrix(symmetric.map((row) => Array.from(row, (value) => value / size)));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  return {
    values: realEigenvalues.map((value) => value * size).reverse(),
    vectors: symmetric.map((_, k) => Float64Array.from(eigenvectorMatrix.getColumn(k))).reverse(),
  };
}

/** The pseudo-inverse of a symmetric matrix. */
export function pseudoInverse(symmetric: Rows): Float64Array[] {
  const { values, vectors } = eigen(symmetric);
  const least = 1e-13 * Math.max(...values.map(Math.abs));
  const divided = vectors.map((vector, k) => scaled(vector, Math.abs(values[k]) > least ? 1 / values[k] : 0));
  return product(transposed(vectors), divided);
}
