// The three solvers, each in two steps: what depends on the head alone, and is worth caching, and the solve itself.
import { calderonOperator, makeCalderon, type Calderon } from "../bem/calderon/preconditioner.js";
import { type Entries } from "../bem/entries.js";
import type { Discretization } from "../bem/formulation.js";
import { integrate, withNearMatrices } from "../bem/matrix.js";
import type { Quadrature } from "../bem/panels.js";
import { hasSameIntegrals, rescale } from "../bem/reuse.js";
import { checkWires } from "../bem/wires/check.js";
import type { Head } from "../head/head.js";
import type { BlockMatrix } from "../linalg/blocks.js";
import { clusterTree } from "../linalg/cluster.js";
import { compress, compressedBytes, type Compressed } from "../linalg/compress.js";
import { assembleDense, factorDense, solveDense, type DenseTiles } from "../linalg/dense.js";
import { blockGmres, type Iteration, type Operator } from "../linalg/gmres.js";
import { factorHodlr, hodlrBytes, solveHodlr, type Hodlr } from "../linalg/hodlr.js";
import { columnsOf, copy, gatherRows, inverseOrder, type Matrix } from "../linalg/matrix.js";
import { multiply } from "../linalg/product.js";
import { alongside, collectGarbage, MAX_SHARED_WORDS, share, type Progress } from "../parallel/team.js";
import { compressionTolerance, factorTolerance, iterationTolerance, solutionDifference } from "./accuracy.js";
import { KRYLOV_BLOCK, type SolverName } from "./options.js";
import type { Stages } from "./stages.js";

export type Prepared = { readonly matrix: BlockMatrix<Entries> } & (
  | { readonly solver: "dense"; readonly tiles: DenseTiles }
  | { readonly solver: "hodlr"; readonly compressed: Compressed; readonly factors: Hodlr }
  | { readonly solver: "calderon"; readonly compressed: Compressed; readonly preconditioner: Calderon }
);

const KRYLOV_CYCLE = { hodlr: 20, calderon: 60 };
const MAX_ITERATIONS = 300;
const LEAF_SIZE = 480;

export interface Problem {
  readonly head: Head;
  readonly discretization: Discretization;
  readonly quadrature: Quadrature;
  readonly tolerance: number;
}

/** `earlier` is for the same surfaces with other conductivities, and is used up. */
export function prepare(solver: SolverName, problem: Problem, stages: Stages, earlier?: Prepared): Prepared {
  const { head, discretization, quadrature, tolerance } = problem;
  const { system } = discretization;
  const shared = earlier && hasSameIntegrals(system, earlier.matrix.data.system) ? earlier : undefined;
  const matrix = stages.run("integrals", (progress) =>
    shared
      ? withNearMatrices(system, shared.matrix.data.nears, true)
      : integrate(system, quadrature.fineness, true, progress),
  );
  if (head.fibers) stages.run("integrals", () => checkWires(matrix, discretization.traces?.blocks ?? []));
  if (shared?.solver === solver && shared.solver !== "dense") {
    // Scaled to a unit diagonal, the matrix changes little, so the old preconditioner still serves.
    if (stages.run("assembly", () => rescale(shared.compressed, shared.matrix, matrix))) return { ...shared, matrix };
  }
  collectGarbage();
  if (solver === "dense") {
    const tiles = stages.run("assembly", (progress) => assembleDense(matrix, progress));
    stages.run("factorization", (progress) => factorDense(tiles, progress));
    return { solver, matrix, tiles };
  }
  const tree = clusterTree(system.shape.points, LEAF_SIZE);
  const assemble = (): Compressed =>
    stages.run("assembly", (progress) => compress(matrix, tree, compressionTolerance(head, tolerance), progress));
  if (solver === "hodlr") {
    const compressed = assemble();
    const factors = stages.run("factorization", (progress) =>
      factorHodlr(matrix, compressed, factorTolerance(matrix.shape.size), progress),
    );
    return { solver, matrix, compressed, factors };
  }
  const { traces } = discretization;
  if (!traces) throw new RangeError("The Calderón preconditioner needs the symmetric formulation.");
  const [compressed, preconditioner] = alongside(assemble, () =>
    stages.run("preconditioner", (progress) => makeCalderon(head, traces, matrix, tree.order, progress)),
  );
  return { solver, matrix, compressed, preconditioner };
}

export interface Storage {
  /** The factors or the preconditioner, and the compressed matrix that every solver but the dense one iterates on. */
  readonly storedBytes: number;
  /** For HODLR, the share of that which its factors take. */
  readonly factorBytes?: number;
}

export function storageOf(prepared: Prepared): Storage {
  if (prepared.solver === "dense")
    return { storedBytes: prepared.tiles.panels.reduce((sum, panel) => sum + panel.byteLength, 0) };
  const matrixBytes = compressedBytes(prepared.compressed);
  if (prepared.solver === "calderon")
    return { storedBytes: matrixBytes + compressedBytes(prepared.preconditioner.dual) };
  const factorBytes = hodlrBytes(prepared.factors);
  return { storedBytes: matrixBytes + factorBytes, factorBytes };
}

/** Block GMRES on the compressed matrix, with any preconditioner. */
export function iterate(
  { matrix, compressed }: { matrix: BlockMatrix<Entries>; compressed: Compressed },
  b: Matrix,
  settings: {
    preconditioner: (columns: number) => Operator;
    cycle: number;
    tolerance: number;
    guess?: Matrix;
    progress?: Progress;
  },
): { x: Matrix; iterations: number } {
  const ordered = gatherRows(b, compressed.order);
  const guesses = settings.guess && gatherRows(settings.guess, compressed.order);
  // The basis must never fill the whole space, as it would on a tiny mesh with many electrodes.
  const block = Math.max(1, Math.min(KRYLOV_BLOCK, Math.floor(b.rows / 24)));
  const batches = Math.ceil(b.columns / block);
  let most = 0;
  for (let batch = 0; batch < batches; batch++) {
    const range = share(b.columns, batches, batch, block === KRYLOV_BLOCK ? 8 : 1);
    const columns = columnsOf(ordered, ...range);
    const iteration: Iteration = {
      multiply: (x, y) => multiply(compressed, x, y),
      precondition: settings.preconditioner(columns.columns),
      difference: solutionDifference(matrix, compressed.order),
      tolerance: iterationTolerance(settings.tolerance),
      cycle: Math.max(
        1,
        Math.min(settings.cycle, Math.floor(Math.min(b.rows, MAX_SHARED_WORDS / b.rows) / columns.columns) - 2),
      ),
      maxIterations: MAX_ITERATIONS,
      progress: (fraction) => settings.progress?.((batch + fraction) / batches),
    };
    const { x, iterations } = blockGmres(columns, iteration, guesses && columnsOf(guesses, ...range));
    copy(x, columns);
    most = Math.max(most, iterations);
  }
  return { x: gatherRows(ordered, inverseOrder(compressed.order)), iterations: most };
}

/** The HODLR factors are refined against the compressed matrix, which is far more exact than they are. */
export function solve(
  prepared: Prepared,
  b: Matrix,
  tolerance: number,
  progress?: Progress,
  guess?: Matrix,
): { x: Matrix; iterations: number | null } {
  if (prepared.solver === "dense") return { x: solveDense(prepared.tiles, b, progress), iterations: null };
  const preconditioner = (columns: number): Operator =>
    prepared.solver === "hodlr"
      ? (x, y) => solveHodlr(prepared.factors, copy(x, y))
      : calderonOperator(prepared.preconditioner, columns);
  return iterate(prepared, b, { preconditioner, cycle: KRYLOV_CYCLE[prepared.solver], tolerance, guess, progress });
}
