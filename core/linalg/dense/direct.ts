// The dense direct solver, by tiles: signed Cholesky on the lower triangle of a symmetric matrix, and otherwise block LU
// with pivoting inside the diagonal tiles. Tiles that stay zero are neither stored nor worked on.
import { sharedFloats, sharedIntegers } from "../../parallel/shared-memory.js";
import { forEach, freeThreads, share, type Progress } from "../../parallel/team.js";
import type { Thread } from "../../parallel/thread.js";
import { fillBlock, type BlockMatrix } from "../blocks.js";
import {
  columnMajor,
  columnsOf,
  copy,
  gatherRows,
  inverseOrder,
  rowsOf,
  staged,
  transposed,
  type Matrix,
} from "../matrix.js";
import { divideByFactor, factorCholesky, scaleColumns, subtractSigned, subtractSignedSquare } from "./cholesky.js";
import { gemm } from "./gemm.js";
import { factorLu, solveLu, type Lu } from "./lu.js";
import { denseCost, tile, type Tiling } from "./tiling.js";
import { solveTriangular } from "./triangular.js";

/** A matrix in tiles, before or after its factorisation. */
export interface DenseTiles extends Tiling {
  readonly symmetric: boolean;
  /** In the order of elimination, as are the pivots. */
  readonly signs: Float32Array;
  readonly pivots: Int32Array;
  /** For each diagonal tile k: that tile, the tiles under it and, without symmetry, the tiles to its right. */
  readonly panels: readonly Float32Array[];
  /** At k · tiles + other, where in panel k the tile under it begins. */
  readonly offsets: Int32Array;
}

function range({ cuts }: Tiling, k: number): [number, number] {
  return [cuts[k], cuts[k + 1]];
}

function tileAt(dense: DenseTiles, i: number, j: number): Matrix {
  const { cuts, panels, offsets } = dense;
  const [rows, columns] = [cuts[i + 1] - cuts[i], cuts[j + 1] - cuts[j]];
  const k = Math.min(i, j);
  const offset = offsets[k * panels.length + Math.max(i, j)] + (i < j ? rows * columns : 0);
  return { ...columnMajor(rows, columns, panels[k]), offset };
}

function signsOf(dense: DenseTiles, k: number): Float32Array {
  return dense.signs.subarray(...range(dense, k));
}

function luOf(dense: DenseTiles, k: number): Lu {
  return { factors: tileAt(dense, k, k), pivots: dense.pivots.subarray(...range(dense, k)) };
}

export function fillTilesJob(
  thread: Thread,
  { matrix, dense }: { matrix: BlockMatrix; dense: DenseTiles },
  k: number,
): void {
  const fill = (i: number, j: number): Matrix =>
    fillBlock(
      thread,
      matrix,
      dense.order.subarray(...range(dense, i)),
      dense.order.subarray(...range(dense, j)),
      tileAt(dense, i, j),
    );
  fill(k, k);
  for (const other of dense.later[k]) {
    fill(other, k);
    if (!dense.symmetric) fill(k, other);
  }
}

export function assembleDense(thread: Thread, matrix: BlockMatrix, progress?: Progress): DenseTiles {
  const { symmetric } = matrix.shape;
  const tiling = tile(matrix.shape, matrix.signs);
  const { order, cuts, later } = tiling;
  const offsets = sharedIntegers(later.length ** 2);
  const panels = later.map((tiles, k) => {
    const width = cuts[k + 1] - cuts[k];
    let used = width * width;
    for (const other of tiles) {
      used += used % 2;
      offsets[k * later.length + other] = used;
      used += (symmetric ? 1 : 2) * width * (cuts[other + 1] - cuts[other]);
    }
    return sharedFloats(used);
  });
  const signs = sharedFloats(order.map((unknown) => matrix.signs[unknown]));
  const dense = { ...tiling, symmetric, signs, pivots: sharedIntegers(order.length), panels, offsets };
  forEach(thread, fillTilesJob, { matrix, dense }, later.length, progress);
  return dense;
}

function factorDiagonal(thread: Thread, dense: DenseTiles, k: number): void {
  if (dense.symmetric) factorCholesky(thread, tileAt(dense, k, k), signsOf(dense, k), dense.cuts[k]);
  else factorLu(thread, tileAt(dense, k, k), luOf(dense, k).pivots);
}

interface Step {
  readonly dense: DenseTiles;
  readonly k: number;
}

export function divideTilesJob(thread: Thread, { dense, k }: Step, index: number): void {
  const other = dense.later[k][index];
  if (dense.symmetric) divideByFactor(thread, tileAt(dense, other, k), tileAt(dense, k, k), signsOf(dense, k));
  else solveLu(thread, luOf(dense, k), tileAt(dense, k, other));
}

export function updateTilesJob(thread: Thread, { dense, k }: Step, index: number): void {
  const tiles = dense.later[k];
  const [i, j] = [tiles[index % tiles.length], tiles[Math.floor(index / tiles.length)]];
  const left = tileAt(dense, i, k);
  if (!dense.symmetric) gemm(thread, tileAt(dense, i, j), -1, left, tileAt(dense, k, j));
  else if (i > j) subtractSigned(thread, tileAt(dense, i, j), left, signsOf(dense, k), tileAt(dense, j, k));
  else if (i === j) subtractSignedSquare(thread, tileAt(dense, i, i), left, signsOf(dense, k));
  // The next diagonal tile is final now, and is factored while the other threads go on.
  if (i === k + 1 && j === k + 1) factorDiagonal(thread, dense, i);
}

/** In place. A `PivotError` counts rows in the order of elimination. */
export function factorDense(thread: Thread, dense: DenseTiles, progress?: Progress): void {
  const { operations } = denseCost(dense, dense.symmetric);
  const total = operations.reduce((sum, count) => sum + count);
  let done = 0;
  dense.later.forEach((tiles, k) => {
    if (k === 0 || dense.later[k - 1][0] !== k) factorDiagonal(thread, dense, k);
    forEach(thread, divideTilesJob, { dense, k }, tiles.length);
    forEach(thread, updateTilesJob, { dense, k }, tiles.length ** 2, (fraction) =>
      progress?.((done + fraction * operations[k]) / total),
    );
    done += operations[k];
  });
}

function substituteTiles(thread: Thread, dense: DenseTiles, x: Matrix): void {
  const rows = (k: number): Matrix => rowsOf(x, ...range(dense, k));
  dense.later.forEach((tiles, k) => {
    if (dense.symmetric) solveTriangular(thread, tileAt(dense, k, k), "lower", rows(k));
    else solveLu(thread, luOf(dense, k), rows(k));
    for (const other of tiles) gemm(thread, rows(other), -1, tileAt(dense, other, k), rows(k));
  });
  if (dense.symmetric) scaleColumns(transposed(x), dense.signs);
  for (let k = dense.later.length - 1; k >= 0; k--) {
    for (const other of dense.later[k]) {
      gemm(
        thread,
        rows(k),
        -1,
        dense.symmetric ? transposed(tileAt(dense, other, k)) : tileAt(dense, k, other),
        rows(other),
      );
    }
    if (dense.symmetric) solveTriangular(thread, transposed(tileAt(dense, k, k)), "upper", rows(k));
  }
}

export function denseSolveJob(
  thread: Thread,
  { dense, x, parts }: { dense: DenseTiles; x: Matrix; parts: number },
  index: number,
): void {
  const columns = columnsOf(x, ...share(x.columns, parts, index, 8));
  thread.scratch.scope(() => {
    const local = staged(thread, columns);
    substituteTiles(thread, dense, local);
    copy(local, columns);
  });
}

/** A⁻¹ · B, for a row-major B. */
export function solveDense(thread: Thread, dense: DenseTiles, b: Matrix, progress?: Progress): Matrix {
  const x = gatherRows(b, dense.order);
  const parts = Math.max(Math.ceil(b.columns / 128), Math.min(freeThreads(thread), Math.ceil(b.columns / 16)));
  forEach(thread, denseSolveJob, { dense, x, parts }, parts, progress);
  return gatherRows(x, inverseOrder(dense.order));
}
