// The small blocks at the bottom of the recursive factorisations and solves. Matrices are column-major.
import { largestEntry } from "./cross";
import { packLanes } from "./gemm";
import { addMultiple, div, mul, sub } from "./simd";

function scaleLine(line: usize, factor: f32, count: i32): void {
  for (; count > 0; count--, line += 4) store<f32>(line, load<f32>(line) * factor);
}

/** A = L · diag(signs) · Lᵀ in the lower triangle, for the signs given. Returns the first pivot that defies its sign, or −1. */
export function factorSymmetric(n: i32, a: usize, step: usize, signs: usize): i32 {
  for (let k = 0; k < n; k++) {
    const diagonal = a + k * (step + 4);
    const sign = load<f32>(signs + 4 * k);
    const pivot = sign * load<f32>(diagonal);
    if (!(pivot > 0)) return k;
    scaleLine(diagonal, sign / sqrt(pivot), n - k);
    for (let j = 1; j < n - k; j++) {
      addMultiple(diagonal + j * (step + 4), diagonal + 4 * j, -sign * load<f32>(diagonal + 4 * j), n - k - j);
    }
  }
  return -1;
}

/** LU of a tall panel with partial pivoting. Row k is swapped with row pivots[k]. Returns the first zero pivot, or −1. */
export function factorPanel(m: i32, n: i32, a: usize, step: usize, pivots: usize): i32 {
  for (let k = 0; k < n; k++) {
    const diagonal = a + k * (step + 4);
    const row = k + largestEntry(diagonal, m - k);
    store<i32>(pivots + 4 * k, row);
    for (let column = a; column < a + n * step; column += step) {
      const kept = load<f32>(column + 4 * k);
      store<f32>(column + 4 * k, load<f32>(column + 4 * row));
      store<f32>(column + 4 * row, kept);
    }
    const pivot = load<f32>(diagonal);
    if (!(abs(pivot) > 0)) return k;
    scaleLine(diagonal + 4, 1 / pivot, m - k - 1);
    for (let j = 1; j < n - k; j++) {
      addMultiple(diagonal + j * step + 4, diagonal + 4, -load<f32>(diagonal + j * step), m - k - 1);
    }
  }
  return -1;
}

/** Solves T · X = B in place, sixteen columns at a time. `work` holds 16 · n floats. */
export function substitute(
  n: i32,
  columns: i32,
  upper: bool,
  unitDiagonal: bool,
  t: usize,
  tRowStep: usize,
  tColumnStep: usize,
  x: usize,
  xRowStep: usize,
  xColumnStep: usize,
  work: usize,
): void {
  for (let first = 0; first < columns; first += 16, x += 16 * xColumnStep) {
    const count = min(16, columns - first);
    for (let lane = 0; lane < 16; lane += 4) {
      packLanes(work + 4 * lane, 64, x + lane * xColumnStep, xColumnStep, xRowStep, count - lane, n);
    }
    for (let done = 0; done < n; done++) {
      const i = upper ? n - 1 - done : done;
      const row = work + 64 * i;
      let s0 = v128.load(row), s1 = v128.load(row, 16), s2 = v128.load(row, 32), s3 = v128.load(row, 48); // prettier-ignore
      for (let j = upper ? i + 1 : 0, end = j + done; j < end; j++) {
        const factor = v128.load32_splat(t + i * tRowStep + j * tColumnStep);
        const known = work + 64 * j;
        s0 = sub(s0, mul(factor, v128.load(known)));
        s1 = sub(s1, mul(factor, v128.load(known, 16)));
        s2 = sub(s2, mul(factor, v128.load(known, 32)));
        s3 = sub(s3, mul(factor, v128.load(known, 48)));
      }
      const pivot = unitDiagonal ? f32x4.splat(1) : v128.load32_splat(t + i * (tRowStep + tColumnStep));
      v128.store(row, div(s0, pivot));
      v128.store(row, div(s1, pivot), 16);
      v128.store(row, div(s2, pivot), 32);
      v128.store(row, div(s3, pivot), 48);
      for (let k = 0; k < count; k++) store<f32>(x + i * xRowStep + k * xColumnStep, load<f32>(row + 4 * k));
    }
  }
}
