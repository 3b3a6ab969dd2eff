import { normalize, pointAt, scale, type Vec3 } from "../geometry/vector.js";
import { gram, inner, product, pseudoInverse, times, transposed, type Rows } from "../math/rows.js";
import { gainColumns, type Gain } from "./gain.js";
import type { Whitener } from "./whitener.js";

export interface Peak {
  /** Its index in the source space, or null for a fitted dipole, which lies between the sources. */
  readonly source: number | null;
  readonly position: Vec3;
  /** A unit vector along the current. */
  readonly orientation: Vec3;
  /** In A·m: that of the single dipole here that best explains the potentials. */
  readonly moment: number;
  /** The share of the whitened potentials' power that this dipole explains. */
  readonly goodnessOfFit: number;
  /** Of a fitted dipole, in m³: the 95 % ellipsoid that noise and misfit allow, if the head is right. */
  readonly confidenceVolume?: number;
}

/** The weights of some columns that best explain whitened potentials, and the share of their power explained. */
export function leastSquares(columns: Rows, values: Float64Array): { weights: Float64Array; explained: number } {
  const projections = times(columns, values);
  const weights = times(pseudoInverse(gram(columns)), projections);
  return { weights, explained: Math.min(1, inner(weights, projections) / inner(values, values) || 0) };
}

/** The dipole at one source that best explains potentials, as a vector in A·m. */
export function dipoleAt(
  gain: Gain,
  whitening: Rows,
  source: number,
  potentials: Float64Array,
): { moment: Vec3; explained: number } {
  const columns = transposed(product(whitening, gainColumns(gain, source)));
  const { weights, explained } = leastSquares(columns, times(whitening, potentials));
  const normal = gain.width === 1 && gain.sources.normals;
  return { moment: normal ? scale(pointAt(normal, source), weights[0]) : pointAt(weights, 0), explained };
}

export function peakAt(gain: Gain, whitener: Whitener, source: number, potentials: Float64Array): Peak {
  const { moment, explained } = dipoleAt(gain, whitener.rows, source, potentials);
  return {
    source,
    position: pointAt(gain.sources.positions, source),
    orientation: normalize(moment),
    moment: Math.hypot(...moment),
    goodnessOfFit: explained,
  };
}
