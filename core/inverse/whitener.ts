// The whitener, which weighs the channels by their noise. `bench/whitening.ts` measures what each part of it is worth.
import { addTo, eigen, gram, identityRows, inner, mean, product, sandwich, scaled, type Rows } from "../math/rows.js";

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
/** Whitening magnifies the errors of the covariance and of the head where the noise is weakest. This bounds that. */
const SHRINKAGE = 0.1;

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

export interface WhitenerOptions {
  /** Scalp maps known to be absent from the data: the constant of each reference, and projectors. */
  readonly removed: Rows;
  /** How many independent samples the covariance rests on. Unknown for one read from a file. */
  readonly samples?: number;
  readonly shrinkage?: number;
}

export function makeWhitener(
  covariance: Rows,
  { removed, samples = Infinity, shrinkage = SHRINKAGE }: WhitenerOptions,
): Whitener {
  const basis = complement(removed, covariance.length);
  const { values, vectors } = eigen(sandwich(basis, covariance));
  // Too few samples leave a cliff of their own.
  const kept = values.slice(0, samples > values.length / 2 ? rankOf(values) : values.length);
  const rows = kept.map((value, k) => scaled(vectors[k], ((1 - shrinkage) * value + shrinkage * mean(kept)) ** -0.5));
  return { rows: product(rows, basis), fullRank: basis.length, shrinkage };
}

/** Also whitens errors that are independent of the noise. Each column of `errors` is the map of one, at its usual size. */
export function allowingFor(whitener: Whitener, errors: Rows): Whitener {
  const covariance = gram(product(whitener.rows, errors));
  return { ...whitener, rows: product(dampingOf(covariance, 1), whitener.rows) };
}

/** (I + weight · C)^(−½), up to a rotation. */
export function dampingOf(covariance: Rows, weight: number): Rows {
  const { values, vectors } = eigen(covariance);
  return vectors.map((vector, k) => scaled(vector, (1 + weight * Math.max(0, values[k])) ** -0.5));
}
