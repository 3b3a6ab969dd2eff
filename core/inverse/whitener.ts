import {
  addTo,
  eigen,
  gram,
  identityRows,
  inner,
  mean,
  product,
  rootMeanSquare,
  sandwich,
  scaled,
  times,
  type Rows,
} from "../math/rows.js";

/** Turns potentials at the electrodes into independent values whose noise has variance 1. */
export interface Whitener {
  /** Rank × electrodes, in 1/V. Blind to the reference, and to all else that was removed from the data. */
  readonly rows: Rows;
  /** The rank that the reference and the projectors leave. More than `rows.length` if the data had lost some. */
  readonly fullRank: number;
  /** The share of the covariance that was replaced by white noise of the same power. */
  readonly shrinkage: number;
}

/** A step of this size among the eigenvalues, down to this share of their mean, is rank that was removed. */
const RANK_STEP = 100;
const RANK_LEVEL = 1e-3;
/** Whitening magnifies the head model's errors where the noise is weakest. This much shrinkage bounds that. */
const LEAST_SHRINKAGE = 0.1;
/** Those errors grow with the signal. They are counted as white noise of this share of its amplitude. */
const MODEL_ERROR = 0.05;
const AMPLE_SNR = 3;
const KEPT_POWER = 0.75;
const SHRINKAGES = [0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95];

/** An orthonormal basis of what is orthogonal to `removed`, by Gram–Schmidt, twice for accuracy. */
function complement(removed: Rows, size: number): Float64Array[] {
  const basis: Float64Array[] = [];
  const extend = (vector: Float64Array): void => {
    const rest = vector.slice();
    for (let pass = 0; pass < 2; pass++) for (const known of basis) addTo(rest, known, -inner(known, rest));
    if (inner(rest, rest) > 1e-6 * inner(vector, vector)) basis.push(scaled(rest, inner(rest, rest) ** -0.5));
  };
  removed.forEach(extend);
  const lost = basis.length;
  identityRows(size).forEach(extend);
  return basis.slice(lost);
}

/**
 * Cleaning (ICA, interpolated channels) leaves a cliff in the lower half of the eigenvalues. A cliff in the upper half
 * is noise with few sources, as in a simulation: the other directions still carry signal, and are kept.
 */
function rankOf(values: readonly number[]): number {
  const level = RANK_LEVEL * mean(values);
  const cliff = values.findIndex((value, k) => k > 0 && value < level && value * RANK_STEP < values[k - 1]);
  return cliff >= values.length / 2 ? cliff : values.length;
}

/** Oracle-approximating shrinkage (Chen, Wiesel, Eldar and Hero, IEEE Trans. Signal Process. 58, 2010, eq. 23). */
function oracleShrinkage(values: readonly number[], samples: number): number {
  const p = values.length;
  const squares = p * mean(values.map((value) => (value / mean(values)) ** 2));
  const share = ((1 - 2 / p) * squares + p * p) / ((samples + 1 - 2 / p) * (squares - p));
  return share >= 0 ? Math.min(1, share) : 1;
}

/**
 * Between spikes a focus is often active too, so the background has the spike's own map, and whitening would take the
 * spike out with it. Raises the shrinkage until the whitened signal is ample, or keeps most of its lead over the noise.
 * `signal` is given along the noise's eigenvectors.
 */
function sparingShrinkage(values: readonly number[], signal: Float64Array, least: number): number {
  const level = mean(values);
  const powerRatio = (share: number): number => {
    const weights = values.map((value) => 1 / ((1 - share) * value + share * level));
    return (
      mean(weights.map((weight, k) => weight * signal[k] ** 2)) / mean(weights.map((weight, k) => weight * values[k]))
    );
  };
  const wanted = Math.min(AMPLE_SNR ** 2, KEPT_POWER * powerRatio(1));
  return [least, ...SHRINKAGES.filter((share) => share > least)].find((share) => powerRatio(share) >= wanted) ?? 1;
}

export interface WhitenerOptions {
  /** Scalp maps known to be absent from the data: the constant of each reference, and projectors. */
  readonly removed: Rows;
  /** How many independent samples the covariance rests on. Unknown for one read from a file, which is trusted. */
  readonly samples?: number;
  /** The potentials to be localised. */
  readonly signal?: Float64Array;
  /** In place of the estimated one. */
  readonly shrinkage?: number;
}

export function makeWhitener(covariance: Rows, options: WhitenerOptions): Whitener {
  const { removed, samples, signal, shrinkage } = options;
  const basis = complement(removed, covariance.length);
  const { values, vectors } = eigen(sandwich(basis, covariance));
  // Too few samples leave a cliff of their own.
  const kept = values.slice(0, (samples ?? Infinity) > values.length / 2 ? rankOf(values) : values.length);
  const misfit = signal ? (MODEL_ERROR * rootMeanSquare(signal)) ** 2 : 0;
  const forSamples = samples === undefined ? 0 : oracleShrinkage(kept, samples);
  const least = Math.max(LEAST_SHRINKAGE, forSamples, misfit / (misfit + mean(kept)));
  const share = shrinkage ?? (signal ? sparingShrinkage(kept, times(vectors, times(basis, signal)), least) : least);
  const rows = kept.map((value, k) => scaled(vectors[k], ((1 - share) * value + share * mean(kept)) ** -0.5));
  return { rows: product(rows, basis), fullRank: basis.length, shrinkage: share };
}

/**
 * The inverse's regularisation counts the brain's background a second time, which leaves errors at single electrodes
 * with too little weight. Counting their variance four times restores the balance: see docs/localize.md.
 */
const ELECTRODE_WEIGHT = 4;

/** Also whitens errors that are independent between the electrodes, and have these variances. */
export function allowingFor(whitener: Whitener, variances: Float64Array): Whitener {
  if (variances.every((variance) => variance === 0)) return whitener;
  const errors = whitener.rows.map((row) => row.map((weight, e) => weight * Math.sqrt(variances[e])));
  return { ...whitener, rows: dampedRows(whitener.rows, gram(errors), ELECTRODE_WEIGHT) };
}

/** (I + weight · C)^(−½) · rows, up to a rotation: it whitens the covariance C too, which is in the rows' coordinates. */
export function dampedRows(rows: Rows, covariance: Rows, weight: number): Rows {
  const { values, vectors } = eigen(covariance);
  return product(
    vectors.map((vector, k) => scaled(vector, (1 + weight * Math.max(0, values[k])) ** -0.5)),
    rows,
  );
}
