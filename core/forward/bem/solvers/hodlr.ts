// HODLR factors, whose answer is refined against the H-matrix, which is far more exact than they are.
import { factorHodlr, hodlrOperator, type Hodlr } from "../../../linalg/hmatrix/hodlr.js";
import { hMatrixOperator } from "../../../linalg/hmatrix/product.js";
import { adaptHMatrix, assemble, clustersOf, iterate, iterationCost, type WithHMatrix } from "./iterative.js";
import { FLOPS, type Solver } from "./solver.js";

const CYCLE = 20;

/**
 * Where HODLR cuts its couplings off: near the matrix's smallest eigenvalues, which fall with the mesh's spacing.
 * Each refinement then gains a factor of twenty or more, more cheaply than a higher rank would.
 */
function factorTolerance(unknowns: number): number {
  return Math.min(0.02, 2.5 / Math.sqrt(unknowns));
}

export const hodlr: Solver<WithHMatrix & { readonly inverse: Hodlr }> = {
  iterates: true,
  cost(model, shape, threads) {
    const [n, sides] = [shape.size, shape.symmetric ? 1 : 2];
    const preconditionerFloats = Math.min(sides * 17 * n ** 1.5, n * n);
    const { seconds, bytes } = iterationCost(model, shape, threads, { iterations: () => 5, preconditionerFloats });
    return { seconds: seconds + (sides * 1100 * n * n) / FLOPS, bytes: bytes + 4 * 0.8 * preconditionerFloats };
  },
  prepare(thread, matrix, equations, stages) {
    const hMatrix = assemble(thread, matrix, clustersOf(matrix), equations, stages);
    const tolerance = factorTolerance(matrix.shape.size);
    const inverse = stages.run("factorization", (progress) =>
      factorHodlr(thread, matrix, hMatrix, tolerance, progress),
    );
    return { hMatrix, inverse };
  },
  adapt: adaptHMatrix,
  storage(thread, { hMatrix, inverse }) {
    const factorBytes = hodlrOperator(thread, inverse).bytes;
    return { storedBytes: hMatrixOperator(thread, hMatrix).bytes + factorBytes, factorBytes };
  },
  solve: (thread, prepared, sides) =>
    iterate(thread, prepared, sides, hodlrOperator(thread, prepared.factors.inverse), CYCLE),
};
