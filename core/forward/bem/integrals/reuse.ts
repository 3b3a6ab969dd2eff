// What carries over when only isotropic conductivities change: every integral, as they enter through factors alone.
import type { BlockMatrix } from "../../../linalg/blocks.js";
import { scaleBlocks } from "../../../linalg/hmatrix/adjust.js";
import type { HMatrix } from "../../../linalg/hmatrix/assemble.js";
import type { Thread } from "../../../parallel/thread.js";
import type { System } from "../system.js";
import type { Entries } from "./entries.js";

/** Single-precision weights agree no better. */
const SAME_RATIO = 1e-6;

function equal(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  if (a.length !== b.length) return false;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}

export function hasSameIntegrals(a: System, b: System): boolean {
  const arrays = ({ shape, spaces, interactions }: System): ArrayLike<number>[] => [
    shape.groups,
    interactions.flatMap(({ first, second }) => [first, second]),
    ...spaces.flatMap(({ panels, unknowns, starts, panelOf, weights }) => [
      panels.records,
      unknowns,
      starts,
      panelOf,
      weights,
    ]),
  ];
  const [own, others] = [arrays(a), arrays(b)];
  return own.length === others.length && own.every((array, k) => equal(array, others[k]));
}

/** For each pair of groups, the one number by which all its terms have grown. Undefined if some pair has no such number. */
function blockRatios(before: System, after: System): number[][] | undefined {
  const { groups, couplings } = after.shape;
  if (!equal(before.local.starts, after.local.starts) || !equal(before.local.columns, after.local.columns))
    return undefined;
  const ratios = couplings.map((): number[] => []);
  let agree = true;
  const note = (row: number, column: number, was: number, is: number): void => {
    if (was === 0 && is === 0) return;
    agree &&= Math.abs((ratios[row][column] ??= is / was) / (is / was) - 1) < SAME_RATIO;
  };
  const groupsIn = after.spaces.map(({ unknowns }) => new Set(unknowns.map((unknown) => groups[unknown])));
  after.interactions.forEach(({ first, second, direct, transposed }, k) => {
    for (const row of groupsIn[first]) {
      for (const column of groupsIn[second]) {
        note(row, column, before.interactions[k].direct, direct);
        note(column, row, before.interactions[k].transposed, transposed);
      }
    }
  });
  const { local, deflation } = after;
  groups.forEach((group, i) => {
    for (let k = local.starts[i]; k < local.starts[i + 1]; k++)
      note(group, groups[local.columns[k]], before.local.values[k], local.values[k]);
  });
  const deflated = new Map(
    Array.from(groups, (group, i) => [group, i] as const).filter(([, i]) => deflation.sets[i] > 0),
  );
  for (const [row, i] of deflated) {
    for (const [column, j] of deflated) {
      if (deflation.sets[i] === deflation.sets[j])
        note(
          row,
          column,
          before.deflation.weights[i] * before.deflation.weights[j],
          deflation.weights[i] * deflation.weights[j],
        );
    }
  }
  return agree ? ratios.map((row, group) => (couplings[group].forEach((other) => (row[other] ??= 1)), row)) : undefined;
}

/** Turns the H-matrix of one system into that of another with the same integrals. False if it cannot. */
export function rescale(
  thread: Thread,
  hMatrix: HMatrix,
  before: BlockMatrix<Entries>,
  after: BlockMatrix<Entries>,
): boolean {
  const ratios = blockRatios(before.data.system, after.data.system);
  if (ratios)
    scaleBlocks(
      thread,
      hMatrix,
      after.data.scale.map((factor, i) => factor / before.data.scale[i]),
      after.shape.groups,
      ratios,
    );
  return ratios !== undefined;
}
