// The three solvers, each in two steps: what depends on the head alone, and is worth caching, and the solve itself.
import { calderonOperator, makeCalderon, type Calderon } from "../bem/calderon/preconditioner.js";
import { integrate, type Entries } from "../bem/entries.js";
import type { Discretization } from "../bem/formulation.js";
import type { Quadrature } from "../bem/panels.js";
import type { Head } from "../head/head.js";
import type { BlockMatrix } from "../linalg/blocks.js";
import { compress, compressedBytes, type Compressed } from "../linalg/compress.js";
import { assembleDense, factorDense, solveDense, type DenseTiles } from "../linalg/dense.js";
import { blockGmres, type Operator } from "../linalg/gmres.js";
import { factorHodlr, hodlrBytes, solveHodlr, type Hodlr } from "../linalg/hodlr.js";
import { columnsOf, copy, gatherRows, rowMajor, scatterRows, type Matrix } from "../linalg/matrix.js";
import { multiply } from "../linalg/product.js";
import { collectGarbage, share, type Progress } from "../parallel/team.js";
import { compressionTolerance, FACTOR_TOLERANCE, iterationTolerance, solutionDifference } from "./accuracy.js";
import { KRYLOV_BLOCK, type SolverName } from "./options.js";
import type { Stages } from "./stages.js";

export type Prepared = { readonly matrix: BlockMatrix<Entries> } & (
  | { readonly solver: "dense"; readonly tiles: DenseTiles }
  | { readonly solver: "hodlr"; readonly compressed: Compressed; readonly factors: Hodlr }
  | { readonly solver: "calderon"; readonly compressed: Compressed; readonly preconditioner: Calderon }
);

const KRYLOV_CYCLE = { hodlr: 20, calderon: 60 };
const MAX_ITERATIONS = 300;
const LEAF_SIZE = Number((globalThis as any).process.env.LEAF ?? 320);

export interface Problem {
  readonly head: Head;
  readonly discretization: Discretization;
  readonly quadrature: Quadrature;
  readonly tolerance: number;
}

export function prepare(
  solver: SolverName,
  { head, discretization, quadrature, tolerance }: Problem,
  stages: Stages,
): Prepared {
  const matrix = stages.run("integrals", (progress) =>
    integrate(discretization.system, quadrature.fineness, true, progress),
  );
  collectGarbage();
  if (solver === "dense") {
    const tiles = stages.run("assembly", (progress) => assembleDense(matrix, progress));
    stages.run("factorization", (progress) => factorDense(tiles, progress));
    return { solver, matrix, tiles };
  }
  const compressed = stages.run("assembly", (progress) =>
    compress(matrix, compressionTolerance(head, tolerance), LEAF_SIZE, progress),
  );
  if (solver === "hodlr") {
    const factors = stages.run("factorization", (progress) =>
      factorHodlr(matrix, compressed, FACTOR_TOLERANCE, progress),
    );
    return { solver, matrix, compressed, factors };
  }
  const { traces } = discretization;
  if (!traces) throw new RangeError("The Calderón preconditioner needs the symmetric formulation.");
  const preconditioner = stages.run("preconditioner", (progress) =>
    makeCalderon(head, traces, matrix, compressed.order, progress),
  );
  return { solver, matrix, compressed, preconditioner };
}

/** A direct solver's factors, or an iterative one's matrices. */
export function storedBytes(prepared: Prepared): number {
  if (prepared.solver === "dense") return prepared.tiles.panels.reduce((sum, panel) => sum + panel.byteLength, 0);
  if (prepared.solver === "hodlr") return hodlrBytes(prepared.factors);
  return compressedBytes(prepared.compressed) + compressedBytes(prepared.preconditioner.dual);
}

/** Block GMRES on the compressed matrix, with any preconditioner. */
export function iterate(
  { matrix, compressed }: { matrix: BlockMatrix<Entries>; compressed: Compressed },
  b: Matrix,
  settings: { preconditioner: (columns: number) => Operator; cycle: number; tolerance: number; progress?: Progress },
): { x: Matrix; iterations: number } {
  const ordered = gatherRows(b, compressed.order);
  const batches = Math.ceil(b.columns / KRYLOV_BLOCK);
  let most = 0;
  for (let batch = 0; batch < batches; batch++) {
    const columns = columnsOf(ordered, ...share(b.columns, batches, batch, 8));
    const { x, iterations } = blockGmres(columns, {
      multiply: (x, y) => multiply(compressed, x, y),
      precondition: settings.preconditioner(columns.columns),
      difference: solutionDifference(matrix, compressed.order),
      tolerance: iterationTolerance(settings.tolerance),
      cycle: settings.cycle,
      maxIterations: MAX_ITERATIONS,
      progress: (fraction) => settings.progress?.((batch + fraction) / batches),
    });
    copy(x, columns);
    most = Math.max(most, iterations);
  }
  return { x: scatterRows(ordered, compressed.order, rowMajor(b.rows, b.columns)), iterations: most };
}

/** The HODLR factors are refined against the compressed matrix, which is far more exact than they are. */
export function solve(
  prepared: Prepared,
  b: Matrix,
  tolerance: number,
  progress?: Progress,
): { x: Matrix; iterations: number | null } {
  if (prepared.solver === "dense") return { x: solveDense(prepared.tiles, b, progress), iterations: null };
  const preconditioner = (columns: number): Operator =>
    prepared.solver === "hodlr"
      ? (x, y) => solveHodlr(prepared.factors, copy(x, y))
      : calderonOperator(prepared.preconditioner, columns);
  return iterate(prepared, b, { preconditioner, cycle: KRYLOV_CYCLE[prepared.solver], tolerance, progress });
}
