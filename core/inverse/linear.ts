// The linear methods estimate source k from potentials v as B_k · (F L_k)ᵀ · F v, with L_k its columns of the gain.
// With G the whitened gain and R the sources' prior covariance, F is the whitener followed by D = (I + G R Gᵀ/λ)^(−½).
import { pickPoints } from "../geometry/bounds.js";
import { addGram, argMax, product, sandwich, trace, transposed, zeroRows, type Rows } from "../math/rows.js";
import { sourceCount } from "../model/sources.js";
import type { Task } from "../task.js";
import { applyBlocks, blockGrams, blockPowers, type Blocks } from "./blocks.js";
import { eachTile, pickSources, type Gain } from "./gain.js";
import type { Inverse, Topography } from "./method.js";
import { peakAt } from "./peak.js";
import { dampingOf, type Whitener } from "./whitener.js";

export interface Weights {
  /** F: rank × electrodes. */
  readonly filter: Rows;
  /** B */
  readonly blocks: Blocks;
}

/** F, D and λ = trace(G R Gᵀ) / (rank · SNR²). `priorRoots` are the square roots of R's blocks, by default the identity. */
export async function regularise(
  gain: Gain,
  whitener: Whitener,
  { snr, priorRoots }: { snr: number; priorRoots?: Blocks },
  stage: string,
  task: Task,
): Promise<{ filter: Rows; damping: Rows; lambda: number }> {
  const gram = zeroRows(gain.rows.length, gain.rows.length);
  const size = gain.width ** 2;
  await eachTile(gain, stage, task, (tile, first, end) => {
    const roots = priorRoots?.subarray(first * size, end * size);
    addGram(gram, roots ? tile.map((row) => applyBlocks(roots, row)) : tile);
  });
  const whitened = sandwich(whitener.rows, gram);
  const lambda = trace(whitened) / (whitened.length * snr ** 2);
  const damping = dampingOf(whitened, 1 / lambda);
  return { filter: product(damping, whitener.rows), damping, lambda };
}

/** (F L_k)ᵀ F L_k for each source. */
export async function filteredGrams(gain: Gain, filter: Rows, stage: string, task: Task): Promise<Blocks> {
  const blocks = new Float64Array(sourceCount(gain) * gain.width ** 2);
  await eachTile(gain, stage, task, (tile, first) => {
    blocks.set(blockGrams(product(filter, tile), gain.width), first * gain.width ** 2);
  });
  return blocks;
}

/** The B_k that makes the columns of F L_k B_k orthonormal. */
export async function standardisers(gain: Gain, filter: Rows, stage: string, task: Task): Promise<Blocks> {
  return blockPowers(await filteredGrams(gain, filter, stage, task), gain.width, -0.5);
}

/** For each topography, the squared length of each source's estimate, summed over its maps. */
export async function sourcePowers(
  whole: Gain,
  { filter, blocks: all }: Weights,
  topographies: readonly Topography[],
  task: Task,
  chosen?: readonly number[],
): Promise<Float64Array[]> {
  const { width } = whole;
  const [gain, blocks] = chosen ? [pickSources(whole, chosen), pickPoints(all, chosen, width ** 2)] : [whole, all];
  const powers = zeroRows(topographies.length, sourceCount(gain));
  const weighted = product(product(topographies.flat(), transposed(filter)), filter);
  await eachTile(gain, "Mapping the sources", task, (tile, first, end) => {
    const projections = product(weighted, tile);
    const own = blocks.subarray(first * width ** 2, end * width ** 2);
    let next = 0;
    topographies.forEach((topography, index) => {
      const power = powers[index].subarray(first, end);
      for (const stop = next + topography.length; next < stop; next++) {
        const estimate = applyBlocks(own, projections[next]);
        for (let i = 0; i < estimate.length; i++) power[(i / width) | 0] += estimate[i] * estimate[i];
      }
    });
  });
  return powers;
}

/** Its maps hold the length of each source's estimate, and its peak is their greatest source. */
export function linearInverse(gain: Gain, whitener: Whitener, weights: Weights): Inverse {
  return {
    gain,
    whitener,
    async maps(topographies, task, chosen) {
      const maps = await sourcePowers(gain, weights, topographies, task, chosen);
      for (const map of maps) for (let k = 0; k < map.length; k++) map[k] = Math.sqrt(map[k]);
      return maps;
    },
    peakOf(map, [potentials]) {
      const mapPeak = argMax(map);
      return { ...peakAt(gain, whitener, mapPeak, potentials), mapPeak, value: map[mapPeak] };
    },
  };
}
