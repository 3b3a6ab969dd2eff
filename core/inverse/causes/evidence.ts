// How probable a scalp topography is under a linear Gaussian model of its cause.
import { eigen, inner, product, sandwich, scaled, sumOfSquares, times, type Rows } from "../../math/rows.js";
import { maximum } from "../../math/statistics.js";
import type { Topography } from "../method.js";

/** A topography, in coordinates in which all that a cause need not explain is white and has variance 1. */
export interface WhitenedTopography {
  /** Rank × electrodes. */
  readonly whitening: Rows;
  readonly maps: Rows;
  /** The maps' summed squares, and the logarithm of the determinant of the covariance that was whitened. */
  readonly power: number;
  readonly logDeterminant: number;
}

/** The errors' size is itself only roughly known, so they follow Student's law with this many degrees of freedom. */
const DEGREES = 10;

/** `basis` has orthonormal rows, and spans what the data can hold. */
export function whitenTopography(topography: Topography, basis: Rows, covariance: Rows): WhitenedTopography {
  const { values, vectors } = eigen(sandwich(basis, covariance));
  const whitening = product(
    vectors.map((vector, k) => scaled(vector, values[k] ** -0.5)),
    basis,
  );
  const maps = topography.map((map) => times(whitening, map));
  return {
    whitening,
    maps,
    power: sumOfSquares(maps),
    logDeterminant: values.reduce((sum, value) => sum + Math.log(value), 0),
  };
}

/**
 * The logarithm of the marginal likelihood of y = A x + e, up to a constant that all causes share. A's columns are
 * whitened, and x is normal and independent, with the standard deviations `sizes`. With I + AᵀA = L Lᵀ for columns so
 * scaled, the misfit is |y|² − |L⁻¹Aᵀy|², and det L is the price of their freedom.
 */
export function logEvidence(topography: WhitenedTopography, columns: Rows = [], sizes: readonly number[] = []): number {
  const { maps } = topography;
  const count = columns.length;
  // The rows of L, and under them those of (L⁻¹Aᵀy)ᵀ, which the same elimination gives.
  const lower: number[] = [];
  let [misfit, logPrice] = [topography.power, topography.logDeterminant / 2];
  for (let i = 0; i < count + maps.length; i++) {
    const isMap = i >= count;
    const vector = isMap ? maps[i - count] : columns[i];
    for (let j = 0; j < count; j++) {
      let value = j > i ? 0 : inner(vector, columns[j]) * sizes[j] * (isMap ? 1 : sizes[i]);
      for (let k = 0; k < j && j <= i; k++) value -= lower[i * count + k] * lower[j * count + k];
      const entry = j < i ? value / lower[j * count + j] : Math.sqrt(1 + value);
      lower.push(entry);
      if (isMap) misfit -= entry ** 2;
      else if (j === i) logPrice += Math.log(entry);
    }
  }
  const values = maps.length * maps[0].length;
  return -maps.length * logPrice - ((values + DEGREES) / 2) * Math.log(DEGREES + Math.max(0, misfit));
}

/** log Σ exp(value), without overflow. −∞ for no values. */
export function logSum(values: readonly number[]): number {
  const greatest = maximum(values);
  if (!Number.isFinite(greatest)) return greatest;
  return greatest + Math.log(values.reduce((sum, value) => sum + Math.exp(value - greatest), 0));
}

export function logMean(values: readonly number[]): number {
  return logSum(values) - Math.log(Math.max(1, values.length));
}
