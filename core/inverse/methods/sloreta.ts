// sLORETA in the form with a block for each source (Pascual-Marqui, Methods Find. Exp. Clin. Pharmacol. 24D, 2002),
// which finds any noiseless single source exactly.
import type { Task } from "../../task.js";
import type { Gain } from "../gain.js";
import { linearInverse, regularise, standardisers, type Weights } from "../linear.js";
import type { InverseMethod } from "../method.js";
import type { Whitener } from "../whitener.js";

const STAGE = "Preparing sLORETA";

export async function sloretaWeights(gain: Gain, whitener: Whitener, snr: number, task: Task): Promise<Weights> {
  const { filter } = await regularise(gain, whitener, { snr }, STAGE, task);
  return { filter, blocks: await standardisers(gain, filter, STAGE, task) };
}

export const sloreta: InverseMethod = {
  title: "sLORETA",
  description:
    "sLORETA (Pascual-Marqui, 2002) is standardised with one block for each source, and is a score, not a current.",
  unit: "standardised score",
  order: 1,
  crossCheck: "warns",
  peaksWith: "eloreta",
  prepare: async (gain, whitener, snr, task) =>
    linearInverse(gain, whitener, await sloretaWeights(gain, whitener, snr, task)),
};
