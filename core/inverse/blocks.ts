import type { Rows } from "../math/rows.js";

/** A small symmetric matrix for each source, one after another: 3 × 3 for free orientations, 1 × 1 for fixed ones. */
export type Blocks = Float64Array;

/** For each source, AᵀA over its `width` columns of A. */
// prettier-ignore
export function blockGrams(a: Rows, width: number): Blocks {
  const blocks = new Float64Array(a[0].length * width);
  for (const row of a) {
    if (width === 1) for (let k = 0; k < row.length; k++) blocks[k] += row[k] * row[k];
    else for (let k = 0, at = 0; k < row.length; k += 3, at += 9) {
      const x = row[k], y = row[k + 1], z = row[k + 2];
      blocks[at] += x * x; blocks[at + 1] += x * y; blocks[at + 2] += x * z;
      blocks[at + 4] += y * y; blocks[at + 5] += y * z; blocks[at + 8] += z * z;
    }
  }
  for (let at = 0; width === 3 && at < blocks.length; at += 9) {
    blocks[at + 3] = blocks[at + 1]; blocks[at + 6] = blocks[at + 2]; blocks[at + 7] = blocks[at + 5];
  }
  return blocks;
}

/** Each source's values, multiplied by its block. */
export function applyBlocks(blocks: Blocks, values: Float64Array): Float64Array {
  const result = new Float64Array(values.length);
  if (blocks.length === values.length) for (let k = 0; k < values.length; k++) result[k] = blocks[k] * values[k];
  else {
    for (let k = 0; k < values.length; k += 3) {
      for (let i = k; i < k + 3; i++)
        result[i] = blocks[3 * i] * values[k] + blocks[3 * i + 1] * values[k + 1] + blocks[3 * i + 2] * values[k + 2];
    }
  }
  return result;
}

/** Turns columns p and q of a 3 × 3 matrix (`step` 3), or its rows (`step` 1). */
function rotate(m: Float64Array, p: number, q: number, step: number, c: number, s: number): void {
  for (let i = 0; i < 3 * step; i += step) {
    const first = m[p + i];
    m[p + i] = c * first - s * m[q + i];
    m[q + i] = s * first + c * m[q + i];
  }
}

/** Jacobi's method, in place: `m` becomes diagonal, and the columns of `vectors` its eigenvectors. */
function diagonalise(m: Float64Array, vectors: Float64Array): void {
  vectors.fill(0);
  vectors[0] = vectors[4] = vectors[8] = 1;
  const negligible = 1e-17 * (m[0] + m[4] + m[8]);
  for (let turn = 0, quiet = 0; quiet < 3 && turn < 60; turn++) {
    const p = turn % 3;
    const q = (p + 1) % 3;
    if (!(Math.abs(m[3 * p + q]) > negligible)) {
      quiet++;
      continue;
    }
    quiet = 0;
    const theta = (m[4 * q] - m[4 * p]) / (2 * m[3 * p + q]);
    const t = (theta < 0 ? -1 : 1) / (Math.abs(theta) + Math.sqrt(theta * theta + 1));
    const c = 1 / Math.sqrt(t * t + 1);
    rotate(m, p, q, 3, c, t * c);
    rotate(m, 3 * p, 3 * q, 1, c, t * c);
    rotate(vectors, p, q, 3, c, t * c);
    m[3 * p + q] = m[3 * q + p] = 0;
  }
}

/** Each block to a power. A direction that the electrodes cannot see stays zero, as in a pseudo-inverse. */
export function blockPowers(blocks: Blocks, width: number, exponent: number): Blocks {
  if (width === 1) return blocks.map((value) => (value > 0 ? value ** exponent : 0));
  const result = new Float64Array(blocks.length);
  const [m, vectors] = [new Float64Array(9), new Float64Array(9)];
  for (let at = 0; at < blocks.length; at += 9) {
    for (let i = 0; i < 9; i++) m[i] = blocks[at + i];
    diagonalise(m, vectors);
    for (let k = 0; k < 3; k++) {
      if (!(m[4 * k] > 1e-12 * (m[0] + m[4] + m[8]))) continue;
      const power = m[4 * k] ** exponent;
      for (let i = 0; i < 9; i += 3)
        for (let j = 0; j < 3; j++) result[at + i + j] += power * vectors[i + k] * vectors[3 * j + k];
    }
  }
  return result;
}

/** For each source, the identity times its own number. */
export function scalarBlocks(values: Float64Array, width: number): Blocks {
  const blocks = new Float64Array(values.length * width ** 2);
  values.forEach((value, source) => {
    for (let i = 0; i < width; i++) blocks[source * width ** 2 + i * (width + 1)] = value;
  });
  return blocks;
}
