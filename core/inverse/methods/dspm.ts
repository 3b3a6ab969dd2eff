// Dynamic statistical parametric mapping (Dale et al., Neuron 26, 2000): the minimum norm, with each source's estimate
// divided by the standard deviation that the noise gives it.
import { product, transposed } from "../../math/rows.js";
import { sourceCount } from "../../model/sources.js";
import { scalarBlocks } from "../blocks.js";
import { filteredGrams, linearInverse, regularise } from "../linear.js";
import type { InverseMethod } from "../method.js";

const STAGE = "Preparing dSPM";

export const dspm: InverseMethod = {
  title: "dSPM",
  description: "dSPM (Dale et al., 2000) is the minimum norm divided by its noise, and is a score, not a current.",
  unit: "noise-normalised score",
  order: 5,
  // Even a noiseless source is misplaced, towards the depth, so its distance says little.
  crossCheck: "none",
  async prepare(gain, whitener, snr, task) {
    const { filter, damping } = await regularise(gain, whitener, { snr }, STAGE, task);
    // F = D W, for the whitener W. The noise W v is white, so the estimate (F L_k)ᵀ F v has the variance |Dᵀ F L_k|².
    const covariances = await filteredGrams(gain, product(transposed(damping), filter), STAGE, task);
    const { width } = gain;
    const factors = Float64Array.from({ length: sourceCount(gain) }, (_, source) => {
      let variance = 0;
      for (let i = 0; i < width; i++) variance += covariances[source * width ** 2 + i * (width + 1)];
      return variance > 0 ? variance ** -0.5 : 0;
    });
    return linearInverse(gain, whitener, { filter, blocks: scalarBlocks(factors, width) });
  },
};
