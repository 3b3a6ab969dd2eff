// Low-rank approximations of one block.
import { padded, type Pointer } from "../../../native-wasm/kernels.js";
import type { Thread } from "../../parallel/thread.js";
import type { Block } from "../blocks.js";
import type { Matrix } from "../matrix.js";

/** U · Vᵀ in scratch memory, both column-major with columns padded to four floats. */
export interface LowRank {
  readonly rank: number;
  readonly u: Pointer;
  readonly v: Pointer;
}

/**
 * The error allowed in a block, in the Frobenius norm, is the lesser of the two. Small blocks are many, and dropping them
 * would err always in the same direction, which the smoothest solutions feel; hence the relative bound.
 */
export interface Tolerance {
  readonly absolute: number;
  readonly relative: number;
  /** A bound on the entries' own rounding. Below it, what has stopped falling is noise, which has no low rank. */
  readonly noise?: number;
}

const MAX_RANK = 96;
/** Rows and columns, spread over the block, that must all be small before cross approximation stops. */
const CHECKS = 4;
/** A step that leaves this share of what was there has gained nothing. Crosses are erratic, so it takes several. */
const STALLED = 0.85;
const MAX_STALLS = 4;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** The highest rank that still saves memory and work. */
function worthwhileRank(m: number, n: number): number {
  return Math.min(MAX_RANK, Math.floor((0.85 * m * n) / (m + n)));
}

/** From all the entries, which it destroys. Undefined when the block had better stay dense. */
export function compressEntries(
  { kernels, scratch }: Thread,
  entries: Matrix,
  { absolute, relative, noise = 0 }: Tolerance,
): LowRank | undefined {
  const { rows: m, columns: n } = entries;
  const limit = worthwhileRank(m, n);
  const [block, norms, u, v] = [
    4 * entries.offset,
    scratch.reserve(n),
    scratch.reserve(padded(m) * limit),
    scratch.reserve(padded(n) * limit),
  ];
  let left = 0;
  for (let j = 0; j < n; j++)
    left += scratch.floats[norms / 4 + j] = kernels.squaredNorm(block + 4 * j * padded(m), padded(m));
  const tolerance = Math.min(absolute, relative * Math.sqrt(left));
  let rank = 0;
  for (; !(left <= tolerance ** 2); rank++) {
    if (rank === limit) return undefined;
    const before = left;
    left = kernels.eliminateCross(block, padded(m), n, norms, u + 4 * padded(m) * rank, v + 4 * padded(n) * rank);
    if (left < noise ** 2 && left > STALLED * before) break;
  }
  return { rank, u, v };
}

/**
 * Adaptive cross approximation (Bebendorf, Numer. Math. 86, 2000), from a few rows and columns. It is known to stop too
 * early on blocks with zero parts, so it ends only when other rows and columns agree. Undefined when the rank is high.
 */
export function compressByCrosses(
  { kernels, scratch }: Thread,
  block: Block,
  m: number,
  n: number,
  { absolute, relative, noise = 0 }: Tolerance,
): LowRank | undefined {
  const limit = worthwhileRank(m, n);
  const [uStep, vStep] = [4 * padded(m), 4 * padded(n)];
  const [u, v] = [scratch.reserve(padded(m) * (limit + 1)), scratch.reserve(padded(n) * (limit + 1))];
  let rank = 0;
  let probes = 0;
  // The first cross tells the block's size.
  let tolerance = 0;
  let [smallest, stalls] = [Infinity, 0];
  /** These leave the residual as the next column of V or U, and return its norm. */
  const residualRow = (i: number): number => {
    kernels.crossResidual(block.row(i), n, v, u + 4 * i, uStep, rank);
    return Math.sqrt(kernels.squaredNorm(v + rank * vStep, padded(n)));
  };
  const residualColumn = (j: number): number => {
    kernels.crossResidual(block.column(j), m, u, v + 4 * j, vStep, rank);
    return Math.sqrt(kernels.squaredNorm(u + rank * uStep, padded(m)));
  };
  /** Finds a row that is still large, and leaves its residual. */
  const findLargeRow = (): boolean => {
    for (let check = 0; check < CHECKS; check++) {
      const place = (++probes * GOLDEN_RATIO) % 1;
      if (check % 2 === 0) {
        if (residualRow(Math.floor(place * m)) * Math.sqrt(m) > tolerance) return true;
      } else if (residualColumn(Math.floor(place * n)) * Math.sqrt(n) > tolerance) {
        if (residualRow(kernels.largestEntry(u + rank * uStep, m)) > 0) return true;
      }
    }
    return false;
  };
  for (let hasRow = findLargeRow(); hasRow;) {
    if (rank === limit) return undefined;
    const [column, row] = [(u + rank * uStep) / 4, (v + rank * vStep) / 4];
    const { floats } = scratch;
    const j = kernels.largestEntry(4 * row, n);
    const inverse = 1 / floats[row + j];
    for (let k = 0; k < n; k++) floats[row + k] *= inverse;
    const size = residualColumn(j) * Math.sqrt(kernels.squaredNorm(4 * row, padded(n)));
    if (rank === 0) tolerance = Math.min(absolute, relative * size);
    stalls = smallest < noise && size > STALLED * smallest ? stalls + 1 : 0;
    if (stalls === MAX_STALLS) break;
    smallest = Math.min(smallest, size);
    // The next row is where this column is largest, other than the row just used, which the pivot's value gives away.
    let next = 0;
    for (let i = 0, largest = 0; i < m; i++) {
      const value = Math.abs(floats[column + i]);
      if (value > largest && Math.abs(floats[column + i] * inverse - 1) > 1e-3) [largest, next] = [value, i];
    }
    rank++;
    hasRow = (size > tolerance && residualRow(next) * Math.sqrt(m) > tolerance) || findLargeRow();
  }
  return { rank, u, v };
}
