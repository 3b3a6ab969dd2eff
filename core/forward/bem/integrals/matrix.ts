// A system as the solvers see it: its near integrals, its scaling, and the generator of its blocks.
import type { BlockMatrix } from "../../../linalg/blocks.js";
import type { Sparse } from "../../../linalg/sparse.js";
import { sharedFloats } from "../../../parallel/shared-memory.js";
import type { Progress } from "../../../parallel/team.js";
import { nameOf, type Thread } from "../../../parallel/thread.js";
import type { System } from "../system.js";
import { openIntegralBlock, type Entries, type Term } from "./entries.js";
import { nearMatrices } from "./near.js";

/** The diagonal comes from near pairs alone. Without `unitDiagonal`, for a system that is only read from, nothing is scaled. */
export function withNearMatrices(
  thread: Thread,
  system: System,
  nears: readonly Sparse[],
  unitDiagonal: boolean,
): BlockMatrix<Entries> {
  const { shape, spaces, interactions, local, deflation } = system;
  const { points } = shape;
  const diagonal = Float64Array.from(deflation.weights, (weight) => weight * weight);
  const farthest = new Float64Array(shape.size);
  const survey = ({ starts, columns, values }: Sparse, unknowns: Int32Array | undefined, factor: number): void => {
    for (let row = 0; row + 1 < starts.length; row++) {
      const i = unknowns ? unknowns[row] : row;
      for (let k = starts[row]; k < starts[row + 1]; k++) {
        const j = columns[k];
        if (i === j) diagonal[i] += factor * values[k];
        const x = points[3 * i] - points[3 * j], y = points[3 * i + 1] - points[3 * j + 1], z = points[3 * i + 2] - points[3 * j + 2]; // prettier-ignore
        const square = x * x + y * y + z * z;
        if (square > farthest[i]) farthest[i] = square;
        if (square > farthest[j]) farthest[j] = square;
      }
    }
  };
  survey(local, undefined, 1);
  const terms = spaces.map((): Term[] => []);
  nears.forEach((near, index) => {
    const { first, second, direct, transposed: mirrored } = interactions[index];
    survey(near, spaces[first].unknowns, direct + mirrored);
    if (direct !== 0) terms[first].push({ columnSpace: second, factor: direct, near, flipped: false });
    if (mirrored !== 0) terms[second].push({ columnSpace: first, factor: mirrored, near, flipped: true });
  });
  const scale = sharedFloats(diagonal.map((value) => (unitDiagonal ? Math.abs(value) ** -0.5 : 1)));
  const nearFieldRadii = sharedFloats(farthest.map((square) => 1.001 * Math.sqrt(square)));
  return {
    generator: nameOf(thread, openIntegralBlock),
    data: { system, nears, terms, scale },
    shape,
    signs: sharedFloats(diagonal.map(Math.sign)),
    nearFieldRadii,
  };
}

/** Computes the near integrals, after which any block can be asked for. */
export function integrate(
  thread: Thread,
  system: System,
  fineness: number,
  unitDiagonal: boolean,
  progress?: Progress,
): BlockMatrix<Entries> {
  return withNearMatrices(thread, system, nearMatrices(thread, system, fineness, progress), unitDiagonal);
}
