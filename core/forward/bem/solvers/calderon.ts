// GMRES with the Calderón preconditioner. Unlike the other solvers it needs the head, for the dual mesh.
import type { Shape } from "../../../linalg/blocks.js";
import { hMatrixOperator } from "../../../linalg/hmatrix/product.js";
import { principalValues } from "../../../model/conductivity.js";
import type { Head } from "../../../model/head.js";
import { alongside } from "../../../parallel/team.js";
import { calderonOperator, makeCalderon, type Calderon } from "../calderon/preconditioner.js";
import { adaptHMatrix, assemble, clustersOf, iterate, iterationCost, type WithHMatrix } from "./iterative.js";
import type { Solver } from "./solver.js";

const CYCLE = 60;

function expectedIterations(head: Head, shape: Shape, block: number): number {
  const anisotropies = head.tissues
    .map(({ conductivity }) => principalValues(conductivity))
    .map((values) => values[values.length - 1] / values[0] || 1);
  // Junctions add groups of their own, and double the count. A small block learns less of the matrix at each step.
  const hasJunctions = shape.couplings.length > 2 * head.surfaces.length + (head.fibers ? head.tissues.length : 0);
  return (hasJunctions ? 28 : 14) * Math.max(...anisotropies) ** 0.1 * (64 / Math.min(64, block)) ** 0.2;
}

export const calderon: Solver<WithHMatrix & { readonly preconditioner: Calderon }> = {
  iterates: true,
  objection: ({ cauchyUnknowns }, formulation) =>
    cauchyUnknowns
      ? undefined
      : `The Calderón preconditioner is made for the symmetric formulation, not the ${formulation} one.`,
  cost(model, shape, threads) {
    const { seconds, bytes } = iterationCost(model, shape, threads, {
      iterations: (block) => expectedIterations(model.head, shape, block),
      preconditionerFloats: 300 * shape.size,
    });
    return { seconds: seconds + 50e-6 * shape.size, bytes: bytes + 2000 * shape.size };
  },
  prepare(thread, matrix, equations, stages) {
    const { head, discretization } = equations;
    const { cauchyUnknowns } = discretization;
    if (!cauchyUnknowns) throw new RangeError("The Calderón preconditioner needs the symmetric formulation.");
    const tree = clustersOf(matrix);
    const [hMatrix, preconditioner] = alongside(
      thread,
      (leader) => assemble(leader, matrix, tree, equations, stages),
      (leader) =>
        stages.run("preconditioner", (progress) =>
          makeCalderon(leader, head, cauchyUnknowns, matrix, tree.order, progress),
        ),
    );
    return { hMatrix, preconditioner };
  },
  adapt: adaptHMatrix,
  storage: (thread, { hMatrix, preconditioner }) => ({
    storedBytes: hMatrixOperator(thread, hMatrix).bytes + calderonOperator(thread, preconditioner).bytes,
  }),
  solve: (thread, prepared, sides) =>
    iterate(thread, prepared, sides, calderonOperator(thread, prepared.factors.preconditioner), CYCLE),
};
