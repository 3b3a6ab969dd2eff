import { addGram, identityRows, inner, product, sandwich, scaled, trace, zeroRows, type Rows } from "../math/rows.js";
import { evenSample } from "../math/sampling.js";
import { sourceCount } from "../model/sources.js";
import { checkpoint, type Task } from "../task.js";
import { applyBlocks, blockGrams, blockPowers, type Blocks } from "./blocks.js";
import { eachTile, pickSources, type Gain } from "./gain.js";
import { DEFAULT_SNR, METHOD_NAMES, type InverseMethodName } from "./methods/index.js";
import { dampedRows, type Whitener } from "./whitener.js";

/**
 * Every method here estimates source k from potentials v as B_k · (F L_k)ᵀ · F v, with L_k its columns of the gain.
 * With G the whitened gain and R the sources' prior covariance, F is the whitener followed by (I + G R Gᵀ/λ)^(−½).
 */
export interface Inverse {
  readonly method: InverseMethodName;
  readonly gain: Gain;
  readonly whitener: Whitener;
  /** F: rank × electrodes. */
  readonly filter: Rows;
  /** B */
  readonly blocks: Blocks;
}

/** eLORETA's weights depend on the other sources only through a sum over them, which this many estimate well. */
const ELORETA_SOURCES = 3000;
const ELORETA_TOLERANCE = 1e-5;
const ELORETA_ITERATIONS = 40;

/** L R Lᵀ, given the square roots of R's blocks. R is the identity without them. */
async function sensorGram(gain: Gain, stage: string, task: Task, roots?: Blocks): Promise<Rows> {
  const sum = zeroRows(gain.rows.length, gain.rows.length);
  const size = gain.width ** 2;
  await eachTile(gain, stage, task, (tile, first, end) => {
    addGram(sum, roots ? tile.map((row) => applyBlocks(roots.subarray(first * size, end * size), row)) : tile);
  });
  return sum;
}

/** F, and λ = trace(G R Gᵀ) / (rank · SNR²). */
function regularise(whitener: Whitener, gram: Rows, snr: number): { filter: Rows; lambda: number } {
  const whitened = sandwich(whitener.rows, gram);
  const lambda = trace(whitened) / (whitened.length * snr ** 2);
  return { filter: dampedRows(whitener.rows, whitened, 1 / lambda), lambda };
}

/** ((F L_k)ᵀ F L_k)^(−½) for each source. */
async function standardisers(gain: Gain, filter: Rows, stage: string, task: Task): Promise<Blocks> {
  const blocks = new Float64Array(sourceCount(gain) * gain.width ** 2);
  await eachTile(gain, stage, task, (tile, first) => {
    blocks.set(blockPowers(blockGrams(product(filter, tile), gain.width), gain.width, -0.5), first * gain.width ** 2);
  });
  return blocks;
}

/** The fixed point R_k = ((F L_k)ᵀ F L_k)^(−½) (Pascual-Marqui, arXiv:0710.3341, 2007). Its scale cancels in R/λ. */
async function eloreta(gain: Gain, whitener: Whitener, snr: number, task: Task): Promise<Inverse> {
  const stage = "Preparing eLORETA";
  const sample = pickSources(gain, evenSample(sourceCount(gain), ELORETA_SOURCES));
  const silent = { ...task, progress: () => undefined };
  let weights: Blocks | undefined;
  for (let iteration = 1; ; iteration++) {
    await checkpoint(task, stage, iteration / ELORETA_ITERATIONS);
    const gram = await sensorGram(sample, stage, silent, weights && blockPowers(weights, gain.width, 0.5));
    const { filter, lambda } = regularise(whitener, gram, snr);
    const next = await standardisers(sample, filter, stage, silent);
    const step = next.map((value, i) => value - (weights?.[i] ?? 0));
    if (inner(step, step) < ELORETA_TOLERANCE ** 2 * inner(next, next) || iteration === ELORETA_ITERATIONS) {
      const all = sample === gain ? next : await standardisers(gain, filter, stage, task);
      const blocks = scaled(all, sourceCount(sample) / sourceCount(gain) / lambda);
      return { method: "eloreta", gain, whitener, filter, blocks };
    }
    weights = next;
  }
}

/**
 * sLORETA is the form with a 3 × 3 block for each source (Pascual-Marqui, Methods Find. Exp. Clin. Pharmacol. 24D,
 * 2002), which finds any noiseless single source exactly. A dipole scan is its limit for λ → ∞.
 */
export async function makeInverse(
  gain: Gain,
  whitener: Whitener,
  { method, snr = DEFAULT_SNR }: { method: InverseMethodName; snr?: number },
  task: Task,
): Promise<Inverse> {
  if (method === "eloreta") return eloreta(gain, whitener, snr, task);
  const stage = `Preparing ${METHOD_NAMES[method]}`;
  const { filter, lambda } =
    method === "dipole"
      ? { filter: whitener.rows, lambda: Infinity }
      : regularise(whitener, await sensorGram(gain, stage, task), snr);
  if (method !== "mne")
    return { method, gain, whitener, filter, blocks: await standardisers(gain, filter, stage, task) };
  const block = identityRows(gain.width, 1 / lambda).flatMap((row) => [...row]);
  const blocks = new Float64Array(sourceCount(gain) * block.length).map((_, i) => block[i % block.length]);
  return { method, gain, whitener, filter, blocks };
}
