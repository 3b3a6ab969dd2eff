// What the iterative solvers share: the H-matrix, and block GMRES on it. They differ in their preconditioners.
import type { BlockMatrix, Shape } from "../../../linalg/blocks.js";
import { clusterTree, type ClusterTree } from "../../../linalg/cluster.js";
import { assembleHMatrix, type HMatrix } from "../../../linalg/hmatrix/assemble.js";
import { hMatrixOperator } from "../../../linalg/hmatrix/product.js";
import { blockGmres, type Iteration } from "../../../linalg/krylov/gmres.js";
import { columnsOf, copy, gatherRows, inverseOrder, type Matrix } from "../../../linalg/matrix.js";
import type { LinearOperator } from "../../../linalg/operator.js";
import { sensorsOf, type Model } from "../../../model/model.js";
import { MAX_SHARED_WORDS } from "../../../parallel/shared-memory.js";
import { share } from "../../../parallel/team.js";
import type { Thread } from "../../../parallel/thread.js";
import type { Cost } from "../../method.js";
import type { Stages } from "../../stages.js";
import type { Entries } from "../integrals/entries.js";
import { rescale } from "../integrals/reuse.js";
import { compressionTolerance, iterationTolerance, solutionDifference } from "../solve/accuracy.js";
import { FLOPS, type Equations, type Prepared, type RightHandSides } from "./solver.js";

/** Sensors that are iterated together. More need fewer iterations, but keeping them orthogonal costs their square. */
const KRYLOV_BLOCK = 72;
const MAX_ITERATIONS = 300;
const LEAF_SIZE = 480;

export interface WithHMatrix {
  readonly hMatrix: HMatrix;
}

/** A block between two groups stores, for each row and column, a number that grows with the depth of its tree. */
function hMatrixFloats({ groups, couplings, symmetric }: Shape): number {
  const sizes = couplings.map(() => 0);
  for (const group of groups) sizes[group]++;
  let floats = 0;
  couplings.forEach((others, group) => {
    for (const other of others) {
      const [m, n] = [sizes[group], sizes[other]];
      floats += Math.min(m * n, 105 * (m + n) * Math.log2(2 + Math.min(m, n) / 110));
    }
  });
  return symmetric ? floats / 2 : floats;
}

/** `iterations` is told how many sensors are iterated together. */
export function iterationCost(
  model: Model,
  shape: Shape,
  threads: number,
  { iterations, preconditionerFloats }: { iterations: (block: number) => number; preconditionerFloats: number },
): Cost {
  const [n, k, sides] = [shape.size, sensorsOf(model).length, shape.symmetric ? 1 : 2];
  const block = Math.min(k, KRYLOV_BLOCK);
  const [steps, floats] = [iterations(block), hMatrixFloats(shape)];
  // Each pair of groups is at least one block, however small.
  const blocks = shape.couplings.reduce((sum, others) => sum + others.length, 0) * (sides / 2);
  const flopsPerStep = (4 * (floats + preconditionerFloats)) / sides + 4 * n * block * (steps / 2 + 6);
  return {
    seconds: 60e-9 * floats + 25e-6 * blocks + (steps * k * flopsPerStep) / FLOPS,
    bytes: 4 * (floats + preconditionerFloats) + 4 * n * (block * (steps + 10) + 3 * k + 160 * threads),
  };
}

export function clustersOf({ shape }: BlockMatrix): ClusterTree {
  return clusterTree(shape.points, LEAF_SIZE);
}

export function assemble(
  thread: Thread,
  matrix: BlockMatrix,
  tree: ClusterTree,
  { head, tolerance }: Equations,
  stages: Stages,
): HMatrix {
  return stages.run("assembly", (progress) =>
    assembleHMatrix(thread, matrix, tree, compressionTolerance(head, tolerance), progress),
  );
}

/** Scaled to a unit diagonal, the matrix changes little with the conductivities, so the old preconditioner still serves. */
export function adaptHMatrix(thread: Thread, earlier: Prepared<WithHMatrix>, matrix: BlockMatrix<Entries>): boolean {
  return rescale(thread, earlier.factors.hMatrix, earlier.matrix, matrix);
}

/** `cycle` is the number of steps before a restart. The preconditioner's vectors are in the H-matrix's order. */
export function iterate(
  thread: Thread,
  { matrix, factors: { hMatrix } }: Prepared<WithHMatrix>,
  { b, tolerance, guess, progress }: RightHandSides,
  preconditioner: LinearOperator,
  cycle: number,
): { x: Matrix; iterations: number } {
  const ordered = gatherRows(b, hMatrix.order);
  const guesses = guess && gatherRows(guess, hMatrix.order);
  // The basis must never fill the whole space, as it would on a tiny mesh with many sensors.
  const block = Math.max(1, Math.min(KRYLOV_BLOCK, Math.floor(b.rows / 24)));
  const mostVectors = Math.min(b.rows, MAX_SHARED_WORDS / b.rows);
  const batches = Math.ceil(b.columns / block);
  let most = 0;
  for (let batch = 0; batch < batches; batch++) {
    const range = share(b.columns, batches, batch, block === KRYLOV_BLOCK ? 8 : 1);
    const columns = columnsOf(ordered, ...range);
    const iteration: Iteration = {
      operator: hMatrixOperator(thread, hMatrix),
      preconditioner,
      difference: solutionDifference(matrix, hMatrix.order),
      tolerance: iterationTolerance(tolerance),
      cycle: Math.max(1, Math.min(cycle, Math.floor(mostVectors / columns.columns) - 2)),
      maxIterations: MAX_ITERATIONS,
      progress: (fraction) => progress?.((batch + fraction) / batches),
    };
    const { x, iterations } = blockGmres(thread, columns, iteration, guesses && columnsOf(guesses, ...range));
    copy(x, columns);
    most = Math.max(most, iterations);
  }
  return { x: gatherRows(ordered, inverseOrder(hMatrix.order)), iterations: most };
}
