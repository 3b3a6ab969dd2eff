// Electrodes that are bridged by gel or plugged into each other's sockets. The background shows both: a brain's field
// is smooth, so each electrode is like its neighbours, and equal to none of them.
import { distance, type Vec3 } from "../geometry/vector.js";
import {
  addTo,
  centred,
  column,
  eigen,
  gram,
  product,
  pseudoInverse,
  scaled,
  trace,
  transposed,
  zeroRows,
  type Rows,
} from "../math/rows.js";
import { median } from "../math/statistics.js";

export type ChannelPair = readonly [number, number];

export interface Miswiring {
  /** Neighbours that carry one signal. */
  readonly bridged: readonly ChannelPair[];
  /** Electrodes far apart that carry one signal, so that one is a copy of the other. */
  readonly copied: readonly ChannelPair[];
  readonly swapped: readonly ChannelPair[];
}

/** The background must have this many independent maps, of at least this share of the greatest one's power. */
const LIVELY = { maps: 6, share: 1e-3 };
/** The difference between bridged electrodes has under this share of the variance that their distance leads one to expect. */
const BRIDGE = 0.02;
/** Electrodes are neighbours up to this many times the distance from either to its third nearest. */
const ADJACENT = 1.3;
/** Swapped electrodes each differ from the field at the other's place by under this share of the variance at their own. */
const SWAP = 0.7;
/** Each electrode's own noise, as the distance at which the field differs as much, over the usual one between electrodes. */
const NUGGET = 0.02;
/** No map counts for more than the one of this rank, or a seizure or a blink would decide alone. */
const LEADING = 3;

/** Each window counts alike, so that a loud one cannot decide. */
function meanCovariance(windows: readonly Rows[]): Rows {
  const sum = zeroRows(windows[0].length, windows[0].length);
  for (const rows of windows) {
    const own = gram(rows.map(centred));
    const power = trace(own);
    if (power > 0) own.forEach((row, i) => addTo(sum[i], row, 1 / power));
  }
  return sum;
}

const pairsOf = (count: number): ChannelPair[] =>
  Array.from({ length: count }, (_, i) => Array.from({ length: i }, (_, j): ChannelPair => [j, i])).flat();

/** By their electrical distance (Tenke and Kayser, Clin. Neurophysiol. 112, 2001), against that of the pairs around. */
function findEqualPairs(covariance: Rows, positions: readonly Vec3[]): Pick<Miswiring, "bridged" | "copied"> {
  const electrical = (i: number, j: number): number => covariance[i][i] + covariance[j][j] - 2 * covariance[i][j];
  const apart = (i: number, j: number): number => distance(positions[i], positions[j]);
  const nearest = positions.map((_, i) => [...positions.keys()].sort((a, b) => apart(i, a) - apart(i, b)).slice(1, 6));
  const perMetre = nearest.map((others, i) => median(others.map((j) => electrical(i, j) / apart(i, j))));
  const reach = nearest.map((others, i) => ADJACENT * apart(i, others[2]));
  const equal = pairsOf(positions.length).filter(
    ([i, j]) =>
      electrical(i, j) < BRIDGE * Math.min(perMetre[i], perMetre[j]) * Math.min(apart(i, j), reach[i], reach[j]),
  );
  const isAdjacent = ([i, j]: ChannelPair): boolean => apart(i, j) <= Math.max(reach[i], reach[j]);
  return { bridged: equal.filter(isAdjacent), copied: equal.filter((pair) => !isAdjacent(pair)) };
}

/**
 * The precision matrix P of a field whose differences have a variance in proportion to their distance, whatever the
 * constant in each of the `groups`. Kriging then predicts any set b of the electrodes from the rest, with the error (P_bb)⁻¹ (P x)_b.
 */
function fieldPrecision(positions: readonly Vec3[], groups: Rows): Rows {
  const distances = positions.map((a) => Float64Array.from(positions, (b) => distance(a, b)));
  const nugget = NUGGET * median(distances.map((row) => median(row)));
  const inverse = pseudoInverse([
    ...distances.map((row, i) => Float64Array.of(...row.map((d, j) => (i === j ? nugget : -d)), ...column(groups, i))),
    ...groups.map((group) => Float64Array.of(...group, ...groups.map(() => 0))),
  ]);
  return inverse.slice(0, positions.length).map((row) => row.slice(0, positions.length));
}

/** The pair whose members fit each other's places best, and the greater of their two ratios of variances. */
function likeliestSwap(covariance: Rows, precision: Rows): { pair: ChannelPair; ratio: number } {
  const mixed = product(precision, covariance);
  const both = product(mixed, precision);
  let best = { pair: [0, 0] as ChannelPair, ratio: Infinity };
  for (const [i, j] of pairsOf(covariance.length)) {
    const determinant = precision[i][i] * precision[j][j] - precision[i][j] ** 2;
    // With e the error at `own`, the signal from `other` would have the error e + x_other − x_own there.
    const variances = (own: number, other: number): [number, number] => {
      const [a, b] = [precision[other][other] / determinant, -precision[own][other] / determinant];
      const error = a * a * both[own][own] + 2 * a * b * both[own][other] + b * b * both[other][other];
      const shared = a * (mixed[own][other] - mixed[own][own]) + b * (mixed[other][other] - mixed[other][own]);
      return [error, error + 2 * shared + covariance[i][i] + covariance[j][j] - 2 * covariance[i][j]];
    };
    const [[iAtI, jAtI], [jAtJ, iAtJ]] = [variances(i, j), variances(j, i)];
    const ratio = Math.max(iAtJ / iAtI, jAtI / jAtJ);
    if (ratio < best.ratio) best = { pair: [i, j], ratio };
  }
  return best;
}

function findSwaps(measured: Rows, precision: Rows): ChannelPair[] {
  const swaps: ChannelPair[] = [];
  for (let covariance = measured; swaps.length < measured.length / 2;) {
    const { pair, ratio } = likeliestSwap(covariance, precision);
    if (!(ratio < SWAP)) break;
    swaps.push(pair);
    const from = (e: number): number => (e === pair[0] ? pair[1] : e === pair[1] ? pair[0] : e);
    const before = covariance;
    covariance = before.map((row, i) => row.map((_, j) => before[from(i)][from(j)]));
  }
  return swaps;
}

/** Judges windows of background, as potentials at scalp electrodes. Each of the `groups` has its own reference. */
export function findMiswiring(windows: readonly Rows[], positions: readonly Vec3[], groups: Rows): Miswiring {
  const { values, vectors } = eigen(meanCovariance(windows));
  if (!(values[LIVELY.maps - 1] > LIVELY.share * values[0])) return { bridged: [], copied: [], swapped: [] };
  const capped = vectors.map((vector, k) => scaled(vector, Math.min(values[k], values[LEADING - 1])));
  const covariance = product(transposed(vectors), capped);
  return {
    ...findEqualPairs(covariance, positions),
    swapped: findSwaps(covariance, fieldPrecision(positions, groups)),
  };
}
