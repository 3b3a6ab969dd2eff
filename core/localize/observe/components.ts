// The principal components of a rhythm.
import { argMax, eigen, gram, scaled, type Rows } from "../../math/rows.js";

/** The mean outer product of the samples. */
export function secondMoments(rows: Rows): Rows {
  return gram(rows).map((row) => scaled(row, 1 / rows[0].length));
}

/** Maps whose outer products sum to a covariance, the greatest first, each with its largest potential negative. */
export function principalMaps(covariance: Rows, count: number): Float64Array[] {
  const { values, vectors } = eigen(covariance);
  return vectors.slice(0, count).map((vector, k) => {
    const sign = -Math.sign(vector[argMax(vector.map(Math.abs))]);
    return scaled(vector, sign * Math.sqrt(Math.max(0, values[k])));
  });
}
