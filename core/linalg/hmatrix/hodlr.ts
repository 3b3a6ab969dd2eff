// The HODLR factorisation (chapter 6 of Pillain's thesis; Ambikasaran and Darve, J. Sci. Comput. 57, 2013).
// At each cluster the matrix is [A₁, U₁V₂ᵀ; U₂V₁ᵀ, A₂]. With Ũ = A⁻¹U, y = A⁻¹b, c = Vᵀy and M = VᵀŨ for each child,
//   (I − M₂M₁)·s = c₂ − M₂c₁,   t = c₁ − M₁s,   x₁ = y₁ − Ũ₁s,   x₂ = y₂ − Ũ₂t.
// With symmetry V = U, so c = Ũᵀb, and only Ũ is kept.
import { forEach, freeThreads, share, type Progress } from "../../parallel/team.js";
import type { Thread } from "../../parallel/thread.js";
import { fillBlock, type BlockMatrix } from "../blocks.js";
import { clustersDownTo, type Cluster } from "../cluster.js";
import { gemm } from "../dense/gemm.js";
import { factorLu, solveLu, type Lu } from "../dense/lu.js";
import {
  columnMajor,
  columnsOf,
  copy,
  copyOnThreads,
  identity,
  privateMatrix,
  rowMajor,
  rowsOf,
  staged,
  transposed,
  type Matrix,
} from "../matrix.js";
import type { LinearOperator } from "../operator.js";
import type { HMatrix } from "./assemble.js";
import { couplingOf } from "./product.js";
import { sketch } from "./sketch.js";

interface Half {
  readonly factors: Hodlr;
  /** Ũ */
  readonly solved: Matrix;
  /** Absent when the matrix is symmetric. */
  readonly v?: Matrix;
  readonly m: Matrix;
}

export type Hodlr = { readonly inverse: Matrix } | { readonly halves: readonly [Half, Half]; readonly core: Lu };

const COLUMNS_AT_ONCE = 192;

function solveInPlace(thread: Thread, factors: Hodlr, x: Matrix): void {
  if ("inverse" in factors) {
    copy(gemm(thread, privateMatrix(x.rows, x.columns), 1, factors.inverse, x), x);
    return;
  }
  const [first, second] = factors.halves;
  const [x1, x2] = [rowsOf(x, 0, first.solved.rows), rowsOf(x, first.solved.rows, x.rows)];
  const descend = ({ factors, solved, v, m }: Half, rows: Matrix): Matrix => {
    const c = privateMatrix(m.rows, x.columns);
    if (!v) gemm(thread, c, 1, transposed(solved), rows);
    solveInPlace(thread, factors, rows);
    return v ? gemm(thread, c, 1, transposed(v), rows) : c;
  };
  const [c1, c2] = [descend(first, x1), descend(second, x2)];
  const s = solveLu(thread, factors.core, gemm(thread, c2, -1, second.m, c1));
  gemm(thread, x1, -1, first.solved, s);
  gemm(thread, x2, -1, second.solved, gemm(thread, c1, -1, first.m, s));
}

export function hodlrSolveJob(
  thread: Thread,
  { factors, x, parts }: { factors: Hodlr; x: Matrix; parts: number },
  index: number,
): void {
  const columns = columnsOf(x, ...share(x.columns, parts, index, 8));
  if (columns.columns === 0) return;
  thread.scratch.scope(() => {
    const local = staged(thread, columns);
    solveInPlace(thread, factors, local);
    copy(local, columns);
  });
}

/** X ← A⁻¹ · X, in the tree's order. X must be shared. */
function solveHodlr(thread: Thread, factors: Hodlr, x: Matrix): Matrix {
  const threads = Math.min(freeThreads(thread), Math.ceil(x.columns / 16));
  // No thread's share of X may pass 256 MB.
  const width = Math.max(8, Math.min(COLUMNS_AT_ONCE, 2 ** 26 / x.rows));
  const parts = threads * Math.ceil(x.columns / width / threads);
  forEach(thread, hodlrSolveJob, { factors, x, parts }, parts);
  return x;
}

interface Factorization {
  readonly matrix: BlockMatrix;
  readonly hMatrix: HMatrix;
  readonly tolerance: number;
}

function join(
  thread: Thread,
  { hMatrix, tolerance }: Factorization,
  id: number,
  clusters: readonly Cluster[],
  children: Hodlr[],
): Hodlr {
  const upper = sketch(thread, couplingOf(thread, hMatrix, id, clusters, false), tolerance);
  const lower = hMatrix.symmetric
    ? { u: upper.v, v: upper.u }
    : sketch(thread, couplingOf(thread, hMatrix, id, clusters, true), tolerance);
  const half = (factors: Hodlr, u: Matrix, v: Matrix): Half => {
    const solved = solveHodlr(thread, factors, copyOnThreads(thread, u, rowMajor(u.rows, u.columns)));
    const m = gemm(thread, columnMajor(v.columns, u.columns), 1, transposed(v), solved);
    return {
      factors,
      solved,
      m,
      v: hMatrix.symmetric ? undefined : copyOnThreads(thread, v, rowMajor(v.rows, v.columns)),
    };
  };
  const halves = [half(children[0], upper.u, lower.v), half(children[1], lower.u, upper.v)] as const;
  return { halves, core: factorLu(thread, gemm(thread, identity(upper.u.columns), -1, halves[1].m, halves[0].m)) };
}

function factorCluster(
  thread: Thread,
  factorization: Factorization,
  cluster: Cluster,
  done?: Map<Cluster, Hodlr>,
  joined?: (cluster: Cluster) => void,
): Hodlr {
  const known = done?.get(cluster);
  if (known) return known;
  if (!cluster.children) {
    const unknowns = factorization.hMatrix.order.subarray(cluster.start, cluster.end);
    const size = unknowns.length;
    const block = fillBlock(thread, factorization.matrix, unknowns, unknowns, transposed(privateMatrix(size, size)));
    return { inverse: solveLu(thread, factorLu(thread, block, new Int32Array(size)), identity(size)) };
  }
  const children = cluster.children.map((child) => factorCluster(thread, factorization, child, done, joined));
  const factors = join(thread, factorization, cluster.id, cluster.children, children);
  joined?.(cluster);
  return factors;
}

export function hodlrSubtreeJob(
  thread: Thread,
  { factorization, clusters }: { factorization: Factorization; clusters: Cluster[] },
  index: number,
): Hodlr {
  return factorCluster(thread, factorization, clusters[index]);
}

/** Couplings are cut off where they fall below `tolerance`. Threads take whole subtrees first, then share the top. */
export function factorHodlr(
  thread: Thread,
  matrix: BlockMatrix,
  hMatrix: HMatrix,
  tolerance: number,
  progress?: Progress,
): Hodlr {
  const factorization = { matrix, hMatrix, tolerance };
  const clusters = clustersDownTo(hMatrix.root, ({ id }) => id >= 4 * freeThreads(thread));
  // A cluster's work grows as the square of its size, so each level costs half of the one above.
  const work = ({ start, end }: Cluster): number => ((end - start) / matrix.shape.size) ** 2 / 2;
  let fraction = clusters.reduce((sum, cluster) => sum + 2 * work(cluster), 0);
  const subtrees = forEach(thread, hodlrSubtreeJob, { factorization, clusters }, clusters.length, (part) =>
    progress?.(part * fraction),
  );
  const done = new Map(clusters.map((cluster, index) => [cluster, subtrees[index]]));
  return factorCluster(thread, factorization, hMatrix.root, done, (cluster) => progress?.((fraction += work(cluster))));
}

function hodlrBytes(factors: Hodlr): number {
  if ("inverse" in factors) return factors.inverse.data.byteLength;
  const arrays = factors.halves.flatMap(({ solved, v, m }) => [solved.data, m.data, ...(v ? [v.data] : [])]);
  const own = [...arrays, factors.core.factors.data, factors.core.pivots].reduce(
    (sum, array) => sum + array.byteLength,
    0,
  );
  return own + hodlrBytes(factors.halves[0].factors) + hodlrBytes(factors.halves[1].factors);
}

/** The inverse that the factors stand for. Its vectors are in the tree's order. */
export function hodlrOperator(thread: Thread, factors: Hodlr): LinearOperator {
  return {
    size: "inverse" in factors ? factors.inverse.rows : factors.halves[0].solved.rows + factors.halves[1].solved.rows,
    bytes: hodlrBytes(factors),
    apply: (x, y) => solveHodlr(thread, factors, copy(x, y)),
  };
}
