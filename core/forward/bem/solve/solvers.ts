// The three solvers, each in two steps: what depends on the head alone, and is worth caching, and the solve itself.
import type { BlockMatrix } from "../../../linalg/blocks.js";
import { clusterTree } from "../../../linalg/cluster.js";
import { assembleDense, factorDense, solveDense, type DenseTiles } from "../../../linalg/dense/direct.js";
import { assembleHMatrix, hMatrixBytes, type HMatrix } from "../../../linalg/hmatrix/assemble.js";
import { factorHodlr, hodlrBytes, solveHodlr, type Hodlr } from "../../../linalg/hmatrix/hodlr.js";
import { multiply } from "../../../linalg/hmatrix/product.js";
import { blockGmres, type Iteration, type Operator } from "../../../linalg/krylov/gmres.js";
import { columnsOf, copy, gatherRows, inverseOrder, type Matrix } from "../../../linalg/matrix.js";
import type { Head } from "../../../model/head.js";
import { alongside, collectGarbage, MAX_SHARED_WORDS, share, type Progress } from "../../../parallel/team.js";
import { KRYLOV_BLOCK, type SolverName } from "../../options.js";
import type { Stages } from "../../stages.js";
import { calderonOperator, makeCalderon, type Calderon } from "../calderon/preconditioner.js";
import type { Discretization } from "../formulation.js";
import type { Entries } from "../integrals/entries.js";
import { integrate, withNearMatrices } from "../integrals/matrix.js";
import type { Quadrature } from "../integrals/panels.js";
import { hasSameIntegrals, rescale } from "../integrals/reuse.js";
import { checkWires } from "../wires/check.js";
import { compressionTolerance, factorTolerance, iterationTolerance, solutionDifference } from "./accuracy.js";

export type Prepared = { readonly matrix: BlockMatrix<Entries> } & (
  | { readonly solver: "dense"; readonly tiles: DenseTiles }
  | { readonly solver: "hodlr"; readonly hMatrix: HMatrix; readonly factors: Hodlr }
  | { readonly solver: "calderon"; readonly hMatrix: HMatrix; readonly preconditioner: Calderon }
);

const KRYLOV_CYCLE = { hodlr: 20, calderon: 60 };
const MAX_ITERATIONS = 300;
const LEAF_SIZE = 480;

export interface Equations {
  readonly head: Head;
  readonly discretization: Discretization;
  readonly quadrature: Quadrature;
  readonly tolerance: number;
}

/** `earlier` is for the same surfaces with other conductivities, and is used up. */
export function prepare(solver: SolverName, equations: Equations, stages: Stages, earlier?: Prepared): Prepared {
  const { head, discretization, quadrature, tolerance } = equations;
  const { system } = discretization;
  const shared = earlier && hasSameIntegrals(system, earlier.matrix.data.system) ? earlier : undefined;
  const matrix = stages.run("integrals", (progress) =>
    shared
      ? withNearMatrices(system, shared.matrix.data.nears, true)
      : integrate(system, quadrature.fineness, true, progress),
  );
  if (head.fibers) stages.run("integrals", () => checkWires(matrix, discretization.cauchyUnknowns?.blocks ?? []));
  if (shared?.solver === solver && shared.solver !== "dense") {
    // Scaled to a unit diagonal, the matrix changes little, so the old preconditioner still serves.
    if (stages.run("assembly", () => rescale(shared.hMatrix, shared.matrix, matrix))) return { ...shared, matrix };
  }
  collectGarbage();
  if (solver === "dense") {
    const tiles = stages.run("assembly", (progress) => assembleDense(matrix, progress));
    stages.run("factorization", (progress) => factorDense(tiles, progress));
    return { solver, matrix, tiles };
  }
  const tree = clusterTree(system.shape.points, LEAF_SIZE);
  const assemble = (): HMatrix =>
    stages.run("assembly", (progress) =>
      assembleHMatrix(matrix, tree, compressionTolerance(head, tolerance), progress),
    );
  if (solver === "hodlr") {
    const hMatrix = assemble();
    const factors = stages.run("factorization", (progress) =>
      factorHodlr(matrix, hMatrix, factorTolerance(matrix.shape.size), progress),
    );
    return { solver, matrix, hMatrix, factors };
  }
  const { cauchyUnknowns } = discretization;
  if (!cauchyUnknowns) throw new RangeError("The Calderón preconditioner needs the symmetric formulation.");
  const [hMatrix, preconditioner] = alongside(assemble, () =>
    stages.run("preconditioner", (progress) => makeCalderon(head, cauchyUnknowns, matrix, tree.order, progress)),
  );
  return { solver, matrix, hMatrix, preconditioner };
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
  const matrixBytes = hMatrixBytes(prepared.hMatrix);
  if (prepared.solver === "calderon") return { storedBytes: matrixBytes + hMatrixBytes(prepared.preconditioner.dual) };
  const factorBytes = hodlrBytes(prepared.factors);
  return { storedBytes: matrixBytes + factorBytes, factorBytes };
}

/** Block GMRES on the compressed matrix, with any preconditioner. */
export function iterate(
  { matrix, hMatrix }: { matrix: BlockMatrix<Entries>; hMatrix: HMatrix },
  b: Matrix,
  settings: {
    preconditioner: (columns: number) => Operator;
    cycle: number;
    tolerance: number;
    guess?: Matrix;
    progress?: Progress;
  },
): { x: Matrix; iterations: number } {
  const ordered = gatherRows(b, hMatrix.order);
  const guesses = settings.guess && gatherRows(settings.guess, hMatrix.order);
  // The basis must never fill the whole space, as it would on a tiny mesh with many electrodes.
  const block = Math.max(1, Math.min(KRYLOV_BLOCK, Math.floor(b.rows / 24)));
  const batches = Math.ceil(b.columns / block);
  let most = 0;
  for (let batch = 0; batch < batches; batch++) {
    const range = share(b.columns, batches, batch, block === KRYLOV_BLOCK ? 8 : 1);
    const columns = columnsOf(ordered, ...range);
    const iteration: Iteration = {
      multiply: (x, y) => multiply(hMatrix, x, y),
      precondition: settings.preconditioner(columns.columns),
      difference: solutionDifference(matrix, hMatrix.order),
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
  return { x: gatherRows(ordered, inverseOrder(hMatrix.order)), iterations: most };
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
