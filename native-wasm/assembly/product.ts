// Products of many small blocks with many vectors. The vectors are row-major, `width` floats a row, a multiple of 8.
import { add, all, madd } from "./simd";

function addEight(to: usize, first: v128, second: v128): void {
  v128.store(to, add(v128.load(to), first));
  v128.store(to, add(v128.load(to, 16), second), 16);
}

/** Y += M · X without packing, which blocks this small would not repay. It reads up to three rows past the end of M. */
export function stridedProduct(
  rows: i32,
  depth: i32,
  m: usize,
  rowStep: usize,
  depthStep: usize,
  x: usize,
  y: usize,
  width: i32,
): void {
  const line: usize = 4 * width;
  for (let i = 0; i < rows; i += 4, m += 4 * rowStep, y += 4 * line) {
    for (let first: usize = 0; first < line; first += 32) {
      let left0 = all(0), left1 = all(0), left2 = all(0), left3 = all(0); // prettier-ignore
      let right0 = all(0), right1 = all(0), right2 = all(0), right3 = all(0); // prettier-ignore
      let from = x + first;
      let upper = m;
      let lower = m + 2 * rowStep;
      const end = from + depth * line;
      do {
        const left = v128.load(from);
        const right = v128.load(from, 16);
        let factor = v128.load32_splat(upper);
        left0 = madd(left0, left, factor);
        right0 = madd(right0, right, factor);
        factor = v128.load32_splat(upper + rowStep);
        left1 = madd(left1, left, factor);
        right1 = madd(right1, right, factor);
        factor = v128.load32_splat(lower);
        left2 = madd(left2, left, factor);
        right2 = madd(right2, right, factor);
        factor = v128.load32_splat(lower + rowStep);
        left3 = madd(left3, left, factor);
        right3 = madd(right3, right, factor);
        upper += depthStep;
        lower += depthStep;
        from += line;
      } while (from != end);
      const to = y + first;
      addEight(to, left0, right0);
      if (i + 1 < rows) addEight(to + line, left1, right1);
      if (i + 2 < rows) addEight(to + 2 * line, left2, right2);
      if (i + 3 < rows) addEight(to + 3 * line, left3, right3);
    }
  }
}

/** Y += U · Vᵀ · X, where U and V are column-major with columns padded to four floats. */
function lowRankProduct(
  m: i32,
  n: i32,
  rank: i32,
  u: usize,
  v: usize,
  x: usize,
  y: usize,
  width: i32,
  work: usize,
): void {
  memory.fill(work, 0, 4 * rank * width);
  stridedProduct(rank, n, v, 4 * ((n + 3) & ~3), 4, x, work, width);
  stridedProduct(m, rank, u, 4, 4 * ((m + 3) & ~3), work, y, width);
}

/**
 * Applies a list of blocks, which follow each other in `values`. A block is five integers: first row, first column,
 * rows, columns, and rank (0 when dense). `direct` adds B · X to Y, and `transposed` adds Bᵀ · X.
 */
export function multiplyBlocks(
  count: i32,
  blocks: usize,
  values: usize,
  direct: bool,
  transposed: bool,
  x: usize,
  y: usize,
  width: i32,
  work: usize,
): void {
  for (; count > 0; count--, blocks += 20) {
    const row: usize = 4 * width * load<i32>(blocks);
    const column: usize = 4 * width * load<i32>(blocks, 4);
    const m = load<i32>(blocks, 8);
    const n = load<i32>(blocks, 12);
    const rank = load<i32>(blocks, 16);
    const step: usize = 4 * ((m + 3) & ~3);
    if (rank == 0) {
      if (direct) stridedProduct(m, n, values, 4, step, x + column, y + row, width);
      // A block on the diagonal is its own mirror image.
      if (transposed && !(direct && row == column)) stridedProduct(n, m, values, step, 4, x + row, y + column, width);
      values += step * n;
    } else {
      const v = values + step * rank;
      if (direct) lowRankProduct(m, n, rank, values, v, x + column, y + row, width, work);
      if (transposed) lowRankProduct(n, m, rank, v, values, x + row, y + column, width, work);
      values = v + 4 * ((n + 3) & ~3) * rank;
    }
  }
}

/** Y = B + S · X for a matrix S in compressed rows. B is zero when its pointer is. */
export function multiplySparse(
  rows: i32,
  starts: usize,
  columns: usize,
  values: usize,
  x: usize,
  b: usize,
  y: usize,
  width: i32,
): void {
  const toB = b - y;
  for (; rows > 0; rows--, starts += 4) {
    for (let first = 0; first < width; first += 8, y += 32) {
      let left = b ? v128.load(y + toB) : all(0);
      let right = b ? v128.load(y + toB, 16) : all(0);
      for (let k = load<i32>(starts), end = load<i32>(starts, 4); k < end; k++) {
        const from = x + 4 * (load<i32>(columns + 4 * k) * width + first);
        const factor = v128.load32_splat(values + 4 * k);
        left = madd(left, factor, v128.load(from));
        right = madd(right, factor, v128.load(from, 16));
      }
      v128.store(y, left);
      v128.store(y, right, 16);
    }
  }
}
