// How the tolerance on the leadfield is shared out among the approximations, and how a solution is checked.
// The shares were found by comparing with the dense solver: see docs/solvers.md.
import type { BlockMatrix } from "../../../linalg/blocks.js";
import type { Tolerance } from "../../../linalg/hmatrix/low-rank.js";
import type { Matrix } from "../../../linalg/matrix.js";
import { principalValues } from "../../../model/conductivity.js";
import type { Head } from "../../../model/head.js";
import type { Entries } from "../integrals/entries.js";

/** The errors of well-conducting tissues leak past a poor conductor, so a high contrast asks for more care. */
export function compressionTolerance(head: Head, tolerance: number): Tolerance {
  const values = head.tissues.flatMap(({ conductivity }) => principalValues(conductivity));
  const allowed = tolerance * Math.min(1, Math.sqrt((50 * Math.min(...values)) / Math.max(...values)));
  // Below these floors the entries' own rounding would be taken for rank.
  return {
    absolute: Math.max(2e-7, 0.015 * allowed),
    relative: Math.max(3e-5, 0.4 * allowed),
  };
}

export function iterationTolerance(tolerance: number): number {
  return tolerance * 0.2;
}

/** A group this small, such as the vertices where patches meet, says little by itself. */
const FEW_UNKNOWNS = 40;

/**
 * The greatest relative change in any group of unknowns. What reaches the brain is a small part of the whole solution,
 * and a constant potential has no gradient, so each group is measured by itself, about its mean. Rows are in `order`.
 */
export function solutionDifference(
  { shape, data, signs }: BlockMatrix<Entries>,
  order: Int32Array,
): (newer: Matrix, older: Matrix) => number {
  const groupSizes = shape.couplings.map(() => 0);
  for (const group of shape.groups) groupSizes[group]++;
  // Small groups are pooled, by their sign.
  const sets = shape.groups.map((group, unknown) =>
    groupSizes[group] >= FEW_UNKNOWNS ? 2 + group : Number(signs[unknown] > 0),
  );
  const sizes = [0, 0, ...groupSizes].fill(0);
  for (const set of sets) sizes[set]++;
  return (newer, older) => {
    const k = newer.columns;
    const moments = sizes.map((size) => new Float64Array(size > 0 ? 4 * k : 0));
    order.forEach((unknown, i) => {
      const [sums, scale] = [moments[sets[unknown]], data.scale[unknown]];
      for (let j = 0; j < k; j++) {
        const value = scale * newer.data[i * k + j];
        const change = value - scale * older.data[i * k + j];
        sums[4 * j] += value;
        sums[4 * j + 1] += value * value;
        sums[4 * j + 2] += change;
        sums[4 * j + 3] += change * change;
      }
    });
    const shares = moments.map((sums, group) => {
      const spread = (first: number): number => {
        let total = 0;
        for (let at = first; at < 4 * k; at += 4) total += sums[at + 1] - sums[at] ** 2 / sizes[group];
        return total;
      };
      return sizes[group] >= Math.min(FEW_UNKNOWNS, shape.size / 4) && spread(0) > 0
        ? Math.sqrt(Math.max(0, spread(2)) / spread(0))
        : 0;
    });
    return Math.max(...shares);
  };
}
