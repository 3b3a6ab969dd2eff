// What a topography might have been, with other noise or another draw of the same events. Their peaks make the region.
import type { Topography } from "../../inverse/method.js";
import { addTo, eigen, product, scaled, zeroRows, type Rows } from "../../math/rows.js";
import { normals, seededRandom } from "../../math/sampling.js";
import { sampleCount, type Traces } from "../../signal/traces.js";
import { principalMaps, secondMoments } from "./components.js";

export const REPLICATES = 200;
const SEED = 1;
/** Principal components kept of each replicate of a rhythm. */
const RESAMPLED_COMPONENTS = 3;

/** The potentials, with Gaussian noise of this covariance added. */
export function noisyReplicates(potentials: Float64Array, covariance: Rows): Topography[] {
  const { values, vectors } = eigen(covariance);
  const random = seededRandom(SEED);
  const draws = product(
    Array.from({ length: REPLICATES }, () => normals(random, values.length)),
    vectors.map((vector, k) => scaled(vector, Math.sqrt(Math.max(0, values[k])))),
  );
  for (const draw of draws) addTo(draw, potentials);
  return draws.map((draw) => [draw]);
}

/** Means of the spikes drawn with replacement. Their spread is widened by √(n/(n−1)), which makes it unbiased. */
export function bootstrapSpikes(singles: Rows): Topography[] {
  const random = seededRandom(SEED);
  const n = singles.length;
  const widening = Math.sqrt(n / (n - 1));
  const weights = Array.from({ length: REPLICATES }, () => {
    const counts = new Float64Array(n);
    for (let draw = 0; draw < n; draw++) counts[Math.floor(random.uniform() * n)]++;
    const shares = new Float64Array(n).fill((1 - widening) / n);
    addTo(shares, counts, widening / n);
    return shares;
  });
  return product(weights, singles).map((potentials) => [potentials]);
}

/** Draws the window's seconds with replacement, within the span of its main components. */
export function bootstrapRhythm(rhythm: Traces, topography: Topography): Topography[] {
  const basis = topography.map((map) =>
    scaled(map, 1 / Math.hypot(...map) || 0).map((v) => (Number.isFinite(v) ? v : 0)),
  );
  const courses = product(basis, rhythm.rows);
  const count = Math.max(4, Math.round(sampleCount(rhythm) / rhythm.rateHz));
  const edge = (i: number): number => Math.round((i * sampleCount(rhythm)) / count);
  const blocks = Array.from({ length: count }, (_, i) =>
    secondMoments(courses.map((row) => row.subarray(edge(i), edge(i + 1)))),
  );
  const random = seededRandom(SEED);
  return Array.from({ length: REPLICATES }, () => {
    const sum = zeroRows(basis.length, basis.length);
    for (let draw = 0; draw < count; draw++)
      blocks[Math.floor(random.uniform() * count)].forEach((row, i) => addTo(sum[i], row, 1 / count));
    return product(principalMaps(sum, RESAMPLED_COMPONENTS), basis);
  });
}
