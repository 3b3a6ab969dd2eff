import { addMultiple, all, madd, storeTransposed } from "./simd";

/** Rows of A packed at once: with a depth of 256 they stay in the second-level cache. */
const ROW_BLOCK = 128;

/** Copies `count` ≤ 4 lines of `depth` floats into four lanes of a panel, and fills the other lanes with zeros. */
export function packLanes(
  to: usize,
  toStep: usize,
  from: usize,
  laneStep: usize,
  depthStep: usize,
  count: i32,
  depth: i32,
): void {
  if (count >= 4 && laneStep == 4) {
    for (; depth > 0; depth--, to += toStep, from += depthStep) v128.store(to, v128.load(from));
  } else if (count >= 4 && depthStep == 4) {
    for (; depth >= 4; depth -= 4, to += 4 * toStep, from += 16) {
      const third = from + 2 * laneStep;
      storeTransposed(
        to,
        toStep,
        v128.load(from),
        v128.load(from + laneStep),
        v128.load(third),
        v128.load(third + laneStep),
      );
    }
  }
  for (; depth > 0; depth--, to += toStep, from += depthStep) {
    for (let lane = 0; lane < 4; lane++)
      store<f32>(to + 4 * lane, lane < count ? load<f32>(from + lane * laneStep) : 0);
  }
}

/** Adds alpha times an 8 × 4 product of packed panels to C. More than eight accumulators would spill. */
export function packedTile(depth: i32, alpha: f32, a: usize, b: usize, c: usize, cStep: usize): void {
  let top0 = all(0), top1 = all(0), top2 = all(0), top3 = all(0); // prettier-ignore
  let low0 = all(0), low1 = all(0), low2 = all(0), low3 = all(0); // prettier-ignore
  const end = b + 16 * depth;
  do {
    const top = v128.load(a);
    const low = v128.load(a, 16);
    let factor = v128.load32_splat(b);
    top0 = madd(top0, top, factor);
    low0 = madd(low0, low, factor);
    factor = v128.load32_splat(b, 4);
    top1 = madd(top1, top, factor);
    low1 = madd(low1, low, factor);
    factor = v128.load32_splat(b, 8);
    top2 = madd(top2, top, factor);
    low2 = madd(low2, low, factor);
    factor = v128.load32_splat(b, 12);
    top3 = madd(top3, top, factor);
    low3 = madd(low3, low, factor);
    a += 32;
    b += 16;
  } while (b != end);
  const alphas = all(alpha);
  addEight(c, alphas, top0, low0);
  addEight(c + cStep, alphas, top1, low1);
  addEight(c + 2 * cStep, alphas, top2, low2);
  addEight(c + 3 * cStep, alphas, top3, low3);
}

function addEight(to: usize, factor: v128, first: v128, second: v128): void {
  v128.store(to, madd(v128.load(to), factor, first));
  v128.store(to, madd(v128.load(to, 16), factor, second), 16);
}

/** C += alpha · A · B, with C column-major. `work` holds (n + 136) · depth + 32 floats. */
export function gemm(
  m: i32,
  n: i32,
  depth: i32,
  alpha: f32,
  a: usize,
  aRowStep: usize,
  aColumnStep: usize,
  b: usize,
  bRowStep: usize,
  bColumnStep: usize,
  c: usize,
  cStep: usize,
  work: usize,
): void {
  const edge = work;
  const packedA = edge + 128;
  const packedB = packedA + 4 * ROW_BLOCK * depth;
  for (let j = 0; j < n; j += 4) {
    packLanes(packedB + 4 * j * depth, 16, b + j * bColumnStep, bColumnStep, bRowStep, n - j, depth);
  }
  for (let first = 0; first < m; first += ROW_BLOCK) {
    const rows = min(ROW_BLOCK, m - first);
    for (let i = 0; i < ((rows + 7) & ~7); i += 4) {
      const panel = packedA + 4 * ((i & ~7) * depth + (i & 4));
      packLanes(panel, 32, a + (first + i) * aRowStep, aRowStep, aColumnStep, rows - i, depth);
    }
    for (let j = 0; j < n; j += 4) {
      for (let i = 0; i < rows; i += 8) {
        const tile = c + j * cStep + 4 * (first + i);
        const whole = i + 8 <= rows && j + 4 <= n;
        if (!whole) memory.fill(edge, 0, 128);
        packedTile(
          depth,
          alpha,
          packedA + 4 * i * depth,
          packedB + 4 * j * depth,
          whole ? tile : edge,
          whole ? cStep : 32,
        );
        if (whole) continue;
        for (let k = 0; k < min(4, n - j); k++) addMultiple(tile + k * cStep, edge + 32 * k, 1, min(8, rows - i));
      }
    }
  }
}
