import { determinant, matrixOf } from "../geometry/matrix3.js";
import { nearestPoints } from "../geometry/neighbours.js";
import { add, addScaled, norm, normalize, pointAt, scale, subtract, type Vec3 } from "../geometry/vector.js";
import { addTo, gram, inner, product, pseudoInverse, scaled, times, transposed, type Rows } from "../math/rows.js";
import { gainColumns, type Gain } from "./gain.js";
import { leastSquares, peakAt, type Peak } from "./peak.js";
import type { Whitener } from "./whitener.js";

const NEIGHBOURS = 48;
/** With neighbours farther than this, in metres, the gain between them is not known well enough. */
const MAX_PATCH = 0.03;
/** The 95 % point of χ² with three degrees of freedom. */
const CHI_SQUARED_95 = 7.815;
const AXES = [0, 1, 2] as const;

/** The exponents of x, y and z in each monomial of degree 1 to 4. */
const MONOMIALS = Array.from({ length: 125 }, (_, i) => [i % 5, Math.floor(i / 5) % 5, Math.floor(i / 25)]).filter(
  ([a, b, c]) => a + b + c >= 1 && a + b + c <= 4,
);

/** Each monomial's derivative along the given axes, one after another, at a point. */
function derivatives(point: Vec3, ...axes: number[]): Float64Array {
  return Float64Array.from(MONOMIALS, (monomial) => {
    const exponents = [...monomial];
    const factor = axes.reduce((running, axis) => running * exponents[axis]--, 1);
    return factor && exponents.reduce((running, exponent, axis) => running * point[axis] ** exponent, factor);
  });
}

/**
 * By reciprocity, an electrode's gain is the gradient of a potential. Fits that potential around a source with a
 * polynomial that is nearly harmonic, which also fixes it off a sheet of cortex. Gives monomials × rank.
 */
function fitPotentials(gain: Gain, whitener: Whitener, patch: readonly number[], offsets: readonly Vec3[]): Rows {
  const weights = offsets.map((offset) => 1 / (0.1 + norm(offset) ** 2));
  const slopes = offsets.flatMap((offset, k) => AXES.map((axis) => scaled(derivatives(offset, axis), weights[k])));
  const laplacians = offsets.map((offset, k) => {
    const sum = new Float64Array(MONOMIALS.length);
    for (const axis of AXES) addTo(sum, derivatives(offset, axis, axis), 0.05 * weights[k]);
    return sum;
  });
  const known = patch.flatMap((source, k) =>
    transposed(product(whitener.rows, gainColumns(gain, source))).map((values) => scaled(values, weights[k])),
  );
  const normal = gram(transposed([...slopes, ...laplacians]));
  normal.forEach((row, i) => (row[i] += 1e-6));
  return product(pseudoInverse(normal), product(transposed(slopes), known));
}

/**
 * Moves a dipole off the best source of a scan, by Gauss–Newton steps on an interpolated gain. It stays among that
 * source's neighbours, so inside the source space. With a fixed orientation or sparse sources it stays at the source.
 */
export function fitDipole(gain: Gain, whitener: Whitener, source: number, potentials: Float64Array): Peak {
  const start: Peak = { ...peakAt(gain, whitener, source, potentials), source: null };
  const { positions } = gain.sources;
  const patch = nearestPoints(positions, start.position, NEIGHBOURS);
  const radius = patch.length === NEIGHBOURS ? patch[NEIGHBOURS - 1].distance : Infinity;
  if (gain.width === 1 || radius > MAX_PATCH || !(radius * start.moment > 0)) return start;
  const offsets = patch.map(({ index }) => scale(subtract(pointAt(positions, index), start.position), 1 / radius));
  const coefficients = fitPotentials(
    gain,
    whitener,
    patch.map(({ index }) => index),
    offsets,
  );
  const whitened = times(whitener.rows, potentials);
  const columnsAt = (point: Vec3, ...along: number[]): Rows =>
    product(
      AXES.map((axis) => derivatives(point, axis, ...along)),
      coefficients,
    );
  const jacobian = (point: Vec3, moment: Float64Array): Rows => {
    const direction = scaled(moment, inner(moment, moment) ** -0.5);
    return [...AXES.map((axis) => product([direction], columnsAt(point, axis))[0]), ...columnsAt(point)];
  };

  const farthest = norm(offsets[6]);
  let point: Vec3 = [0, 0, 0];
  let fit = leastSquares(columnsAt(point), whitened);
  for (let iteration = 0, damping = 1; iteration < 30 && damping > 0.01; iteration++) {
    const { weights } = leastSquares(jacobian(point, fit.weights), whitened);
    const moved = addScaled(point, pointAt(weights, 0), damping / Math.hypot(...fit.weights));
    const next = norm(moved) > farthest ? scale(moved, farthest / norm(moved)) : moved;
    const trial = leastSquares(columnsAt(next), whitened);
    if (trial.explained > fit.explained + 1e-12) [point, fit] = [next, trial];
    else damping /= 4;
  }

  const moment = Math.hypot(...fit.weights);
  const misfit = (inner(whitened, whitened) * (1 - fit.explained)) / Math.max(1, whitened.length - 6);
  const spread = pseudoInverse(gram(jacobian(point, fit.weights)));
  const variance = Math.max(1, misfit) * (radius / moment) ** 2;
  const covariance = matrixOf((i, j) => CHI_SQUARED_95 * variance * spread[i][j]);
  return {
    source: null,
    position: add(start.position, scale(point, radius)),
    orientation: normalize(pointAt(fit.weights, 0)),
    moment,
    goodnessOfFit: fit.explained,
    confidenceVolume: (4 / 3) * Math.PI * Math.sqrt(Math.max(0, determinant(covariance))),
  };
}
