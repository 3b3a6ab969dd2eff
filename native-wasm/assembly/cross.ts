// The steps of cross approximation. Unless said otherwise, vectors are padded with zeros to a multiple of four.
import { addMultiple, all, laneSum, madd, mul, sub } from "./simd";

/** The index of the entry of greatest magnitude. Needs no padding. */
export function largestEntry(x: usize, count: i32): i32 {
  let best = 0;
  let size: f32 = -1;
  for (let i = 0; i < count; i++) {
    const value = abs(load<f32>(x + 4 * i));
    if (value > size) {
      size = value;
      best = i;
    }
  }
  return best;
}

export function squaredNorm(x: usize, padded: i32): f32 {
  let sum = all(0);
  for (const end = x + 4 * padded; x < end; x += 16) sum = madd(sum, v128.load(x), v128.load(x));
  return laneSum(sum);
}

/**
 * Line `rank` of `lines` becomes what the crosses so far leave of a row or column of the block:
 * source − Σ weights[k · weightStep] · lines[k]. The source has one entry in every 16 bytes.
 */
export function crossResidual(
  source: usize,
  count: i32,
  lines: usize,
  weights: usize,
  weightStep: usize,
  rank: i32,
): void {
  const padded = (count + 3) & ~3;
  const line = lines + 4 * padded * rank;
  for (let i = 0; i < padded; i++) store<f32>(line + 4 * i, i < count ? load<f32>(source + 16 * i) : 0);
  for (let k = 0; k < rank; k++)
    addMultiple(line, lines + 4 * padded * k, -load<f32>(weights + k * weightStep), padded);
}

/**
 * One step of Gram–Schmidt with column pivoting. `norms` holds the squared norms of the block's columns. The largest
 * column, normalised, goes to `u`, and vᵀ = uᵀ · block to `v`. The block loses u · vᵀ; its squared norm is returned.
 */
export function eliminateCross(block: usize, padded: i32, columns: i32, norms: usize, u: usize, v: usize): f32 {
  const pivot = largestEntry(norms, columns);
  const bytes: usize = 4 * padded;
  const inverse = all(1 / sqrt(load<f32>(norms + 4 * pivot)));
  for (let i: usize = 0; i < bytes; i += 16) v128.store(u + i, mul(inverse, v128.load(block + pivot * bytes + i)));
  let total: f32 = 0;
  for (let j = 0; j < columns; j++, block += bytes) {
    let sum = all(0);
    for (let i: usize = 0; i < bytes; i += 16) sum = madd(sum, v128.load(u + i), v128.load(block + i));
    const share = laneSum(sum);
    store<f32>(v + 4 * j, share);
    const shares = all(share);
    sum = all(0);
    for (let i: usize = 0; i < bytes; i += 16) {
      const left = sub(v128.load(block + i), mul(shares, v128.load(u + i)));
      v128.store(block + i, left);
      sum = madd(sum, left, left);
    }
    store<f32>(norms + 4 * j, laneSum(sum));
    total += load<f32>(norms + 4 * j);
  }
  return total;
}
