// eLORETA (Pascual-Marqui, arXiv:0710.3341, 2007): the prior is the fixed point R_k = ((F L_k)ᵀ F L_k)^(−½).
// Its scale cancels in R/λ.
import { inner, scaled } from "../../math/rows.js";
import { evenSample } from "../../math/sampling.js";
import { sourceCount } from "../../model/sources.js";
import { checkpoint, type Task } from "../../task.js";
import { blockPowers, type Blocks } from "../blocks.js";
import { pickSources, type Gain } from "../gain.js";
import { linearInverse, regularise, standardisers } from "../linear.js";
import type { Inverse, InverseMethod } from "../method.js";
import type { Whitener } from "../whitener.js";

const STAGE = "Preparing eLORETA";
/** A source's prior depends on the others only through a sum over them, which this many estimate well. */
const SAMPLED_SOURCES = 3000;
const TOLERANCE = 1e-5;
const MAX_ITERATIONS = 40;

async function prepare(gain: Gain, whitener: Whitener, snr: number, task: Task): Promise<Inverse> {
  const sample = pickSources(gain, evenSample(sourceCount(gain), SAMPLED_SOURCES));
  const silent = { ...task, progress: () => undefined };
  let prior: Blocks | undefined;
  for (let iteration = 1; ; iteration++) {
    await checkpoint(task, STAGE, iteration / MAX_ITERATIONS);
    const priorRoots = prior && blockPowers(prior, gain.width, 0.5);
    const { filter, lambda } = await regularise(sample, whitener, { snr, priorRoots }, STAGE, silent);
    const next = await standardisers(sample, filter, STAGE, silent);
    const step = next.map((value, i) => value - (prior?.[i] ?? 0));
    if (inner(step, step) < TOLERANCE ** 2 * inner(next, next) || iteration === MAX_ITERATIONS) {
      const all = sample === gain ? next : await standardisers(gain, filter, STAGE, task);
      const blocks = scaled(all, sourceCount(sample) / sourceCount(gain) / lambda);
      return linearInverse(gain, whitener, { filter, blocks });
    }
    prior = next;
  }
}

export const eloreta: InverseMethod = {
  title: "eLORETA",
  description: "eLORETA (Pascual-Marqui, 2007) gives a moment at each source.",
  unit: "A·m",
  order: 2,
  crossCheck: "warns",
  peaksWith: "sloreta",
  prepare,
};
