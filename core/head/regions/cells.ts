// Tensors are compared and averaged as their logarithms (Arsigny et al., Magn. Reson. Med. 56:411, 2006). That keeps the
// determinant, and treats conductivity and resistivity alike.
import { icosphere } from "../../geometry/icosphere.js";
import { mapEigenvalues, matrixOf, type Matrix3 } from "../../geometry/matrix3.js";
import { dot, pointAt, type Vec3 } from "../../geometry/vector.js";
import type { Plane } from "./wall.js";

/** A small cube of tissue. */
export interface Cell {
  readonly point: Vec3;
  /** The logarithm of its conductivity: xx, yy, zz, and √2 times xy, xz, yz, so that lengths are Frobenius norms. */
  readonly log: readonly number[];
}

const ENTRIES = [
  [0, 0],
  [1, 1],
  [2, 2],
  [0, 1],
  [0, 2],
  [1, 2],
];

export function logarithmOf(values: Vec3, vectors: Matrix3): number[] {
  const logs = values.map(Math.log);
  return ENTRIES.map(
    ([i, j]) => (i === j ? 1 : Math.SQRT2) * logs.reduce((sum, log, k) => sum + log * vectors[k][i] * vectors[k][j], 0),
  );
}

export function tensorOfLogarithm(log: readonly number[]): Matrix3 {
  return mapEigenvalues(
    matrixOf((i, j) => (i === j ? log[i] : log[2 + i + j] / Math.SQRT2)),
    Math.exp,
  );
}

export function meanLogarithm(cells: readonly Cell[]): number[] {
  return ENTRIES.map((_, k) => cells.reduce((sum, { log }) => sum + log[k], 0) / cells.length);
}

export function squaredDifference(a: readonly number[], b: readonly number[]): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += (a[k] - b[k]) ** 2;
  return sum;
}

/** The sum of the cells' squared differences from their mean. */
export function scatterOf(cells: readonly Cell[]): number {
  const mean = meanLogarithm(cells);
  return cells.reduce((sum, { log }) => sum + squaredDifference(log, mean), 0);
}

/** One of each opposite pair of an icosphere's 42 vertices. */
const NORMALS = Array.from({ length: 42 }, (_, k) => pointAt(icosphere(1).vertices, k)).filter(
  (normal) => dot(normal, [1, 0.31, 0.17]) > 0,
);
const SLABS = 24;
const MOST_CELLS = 6000;
/** Neither side of a plane may hold less than this share of the cells. */
const LEAST_SHARE = 0.15;

/** The best plane with this normal, scored by the scatter that it removes over the root of its area. */
function bestPlane(
  cells: readonly Cell[],
  mean: readonly number[],
  normal: Vec3,
  thinnest: number,
): (Plane & { score: number })[] {
  const heights = Float64Array.from(cells, ({ point }) => dot(point, normal));
  const low = heights.reduce((a, b) => Math.min(a, b));
  const slab = (heights.reduce((a, b) => Math.max(a, b)) - low) / SLABS;
  const [counts, sums] = [new Float64Array(SLABS), new Float64Array(6 * SLABS)];
  cells.forEach(({ log }, cell) => {
    const at = Math.min(SLABS - 1, Math.floor((heights[cell] - low) / slab));
    counts[at]++;
    for (let k = 0; k < 6; k++) sums[6 * at + k] += log[k] - mean[k];
  });
  let best: (Plane & { score: number })[] = [];
  const sum = [0, 0, 0, 0, 0, 0];
  for (let cut = 1, below = 0; cut < SLABS; cut++) {
    below += counts[cut - 1];
    for (let k = 0; k < 6; k++) sum[k] += sums[6 * (cut - 1) + k];
    const above = cells.length - below;
    if (Math.min(below, above) < LEAST_SHARE * cells.length || Math.min(cut, SLABS - cut) * slab < thinnest) continue;
    // The area is taken as the region's mean section, since the slabs of a lattice hold uneven counts.
    const score = (Math.hypot(...sum) ** 2 / (below * above)) * Math.sqrt(slab);
    if (!(score <= best[0]?.score)) best = [{ normal, offset: low + cut * slab, score }];
  }
  return best;
}

/** Planes that part the cells into two more uniform sets, each at least `thinnest` across, the best first. */
export function partingPlanes(all: readonly Cell[], thinnest: number): Plane[] {
  const stride = Math.ceil(all.length / MOST_CELLS);
  const cells = all.filter((_, k) => k % stride === 0);
  const mean = meanLogarithm(cells);
  return NORMALS.flatMap((normal) => bestPlane(cells, mean, normal, thinnest)).sort((a, b) => b.score - a.score);
}
