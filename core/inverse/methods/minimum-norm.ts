// The minimum-norm estimate (Hämäläinen and Ilmoniemi, Med. Biol. Eng. Comput. 32, 1994): R = I, and B_k = I/λ.
import { sourceCount } from "../../model/sources.js";
import { scalarBlocks } from "../blocks.js";
import { linearInverse, regularise } from "../linear.js";
import type { InverseMethod } from "../method.js";

export const mne: InverseMethod = {
  title: "minimum norm",
  description:
    "The minimum norm (Hämäläinen and Ilmoniemi, 1994) gives a moment at each source, and favours the surface.",
  unit: "A·m",
  order: 3,
  // It is drawn to the surface by design, so its distance says little.
  crossCheck: "listed",
  async prepare(gain, whitener, snr, task) {
    const { filter, lambda } = await regularise(gain, whitener, { snr }, "Preparing minimum norm", task);
    const blocks = scalarBlocks(new Float64Array(sourceCount(gain)).fill(1 / lambda), gain.width);
    return linearInverse(gain, whitener, { filter, blocks });
  },
};
