// The wires' block, −(M/g + CᵀWC), is definite in exact arithmetic however the tubes overlap, since W is a Gram matrix.
// But where many very good conductors lie in one place, M/g is smaller than the error of W's quadrature. An iterative
// solver would not notice. That error is in near pairs, so the block is factored one neighbourhood at a time.
import { advise, by } from "../../../advice.js";
import { InputError } from "../../../errors.js";
import { pickPoints } from "../../../geometry/bounds.js";
import { pointAt } from "../../../geometry/vector.js";
import { fillBlock, type BlockMatrix } from "../../../linalg/blocks.js";
import { clustersDownTo, clusterTree } from "../../../linalg/cluster.js";
import { factorCholesky, PivotError } from "../../../linalg/dense/cholesky.js";
import { privateMatrix } from "../../../linalg/matrix.js";
import type { Thread } from "../../../parallel/thread.js";
import { placeInMm } from "../../../units.js";

const NEIGHBOURHOOD = 256;

/** `blocks` are those of `CauchyUnknowns`, of which the negative unknowns are currents. */
export function checkWires(thread: Thread, matrix: BlockMatrix, blocks: readonly Int32Array[]): void {
  const unknowns = blocks.flatMap((block) => [...block]).filter((unknown) => matrix.signs[unknown] < 0);
  if (unknowns.length === 0) return;
  const { order, root } = clusterTree(pickPoints(matrix.shape.points, unknowns), NEIGHBOURHOOD);
  for (const { start, end } of clustersDownTo(root, () => false)) {
    const near = Int32Array.from(order.subarray(start, end), (k) => unknowns[k]);
    try {
      const block = fillBlock(thread, matrix, near, near, privateMatrix(near.length, near.length));
      factorCholesky(thread, block, new Float32Array(near.length).fill(-1));
    } catch (error) {
      if (!(error instanceof PivotError)) throw error;
      const position = pointAt(matrix.shape.points, near[error.index]);
      throw new InputError({
        file: "fibers",
        cause: `Near ${placeInMm(position)} the wires overlap and conduct so well that their equations are not definite.`,
        ...advise`Lower their radius${by("head.fibers.radius")} or conductivity${by("head.fibers.conductivity")}, or remove repeated streamlines.`,
        position,
      });
    }
  }
}
