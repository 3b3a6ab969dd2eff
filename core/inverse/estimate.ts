import { pickPoints } from "../geometry/bounds.js";
import { normalize, pointAt, scale, type Vec3 } from "../geometry/vector.js";
import {
  gram,
  inner,
  product,
  pseudoInverse,
  sumOfSquares,
  times,
  transposed,
  zeroRows,
  type Rows,
} from "../math/rows.js";
import { sourceCount } from "../model/sources.js";
import type { Task } from "../task.js";
import { applyBlocks } from "./blocks.js";
import { eachTile, gainColumns, pickSources, type Gain } from "./gain.js";
import type { Inverse } from "./operator.js";

/** Scalp maps whose powers add: one for an instant, and a few principal components for a rhythm. In volts. */
export type Topography = Rows;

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
}

/** For each topography, the size of the estimate at every source, in the method's `MAP_UNITS`. */
export async function sourceMaps(
  inverse: Inverse,
  topographies: readonly Topography[],
  task: Task,
): Promise<Float64Array[]> {
  const maps = zeroRows(topographies.length, sourceCount(inverse.gain));
  const { gain, filter, blocks } = inverse;
  const { width } = gain;
  const weighted = product(product(topographies.flat(), transposed(filter)), filter);
  await eachTile(gain, "Mapping the sources", task, (tile, first, end) => {
    const projections = product(weighted, tile);
    const own = blocks.subarray(first * width ** 2, end * width ** 2);
    let next = 0;
    topographies.forEach((topography, index) => {
      const power = maps[index].subarray(first, end);
      for (const stop = next + topography.length; next < stop; next++) {
        const estimate = applyBlocks(own, projections[next]);
        for (let i = 0; i < estimate.length; i++) power[(i / width) | 0] += estimate[i] * estimate[i];
      }
    });
  });
  maps.forEach((map, index) => {
    const whitened = topographies[index].map((potentials) => times(filter, potentials));
    const total = sumOfSquares(whitened);
    for (let k = 0; k < map.length; k++) map[k] = inverse.method === "dipole" ? map[k] / total || 0 : Math.sqrt(map[k]);
  });
  return maps;
}

/** The same inverse, looking only at some of its sources. */
export function restrictInverse(inverse: Inverse, chosen: readonly number[]): Inverse {
  const blocks = pickPoints(inverse.blocks, chosen, inverse.gain.width ** 2);
  return { ...inverse, gain: pickSources(inverse.gain, chosen), blocks };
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

export function peakAt({ gain, whitener }: Inverse, source: number, potentials: Float64Array): Peak {
  const { moment, explained } = dipoleAt(gain, whitener.rows, source, potentials);
  return {
    source,
    position: pointAt(gain.sources.positions, source),
    orientation: normalize(moment),
    moment: Math.hypot(...moment),
    goodnessOfFit: explained,
  };
}
