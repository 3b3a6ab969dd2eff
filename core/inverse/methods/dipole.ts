// A scan for the one dipole that best explains the whitened field, which is then moved off the grid. The scan is
// the limit of sLORETA for λ → ∞, where F is the whitener alone.
import { argMax, sumOfSquares, times } from "../../math/rows.js";
import type { Task } from "../../task.js";
import { fitDipole } from "../dipole-fit.js";
import type { Gain } from "../gain.js";
import { sourcePowers, standardisers } from "../linear.js";
import type { Inverse, InverseMethod } from "../method.js";
import type { Whitener } from "../whitener.js";

async function prepare(gain: Gain, whitener: Whitener, _snr: number, task: Task): Promise<Inverse> {
  const filter = whitener.rows;
  const weights = { filter, blocks: await standardisers(gain, filter, "Preparing fitted dipole", task) };
  return {
    gain,
    whitener,
    async maps(topographies, mapping, chosen) {
      const maps = await sourcePowers(gain, weights, topographies, mapping, chosen);
      maps.forEach((map, index) => {
        const total = sumOfSquares(topographies[index].map((potentials) => times(filter, potentials)));
        for (let k = 0; k < map.length; k++) map[k] = map[k] / total || 0;
      });
      return maps;
    },
    peakOf(map, topography) {
      const mapPeak = argMax(map);
      const fit = fitDipole(gain, whitener, mapPeak, topography[0]);
      // The noise in a rhythm's main component is not known, and so neither is its confidence volume.
      const confidenceVolume = topography.length > 1 ? undefined : fit.confidenceVolume;
      return { ...fit, confidenceVolume, mapPeak, value: fit.goodnessOfFit };
    },
  };
}

export const dipole: InverseMethod = {
  title: "fitted dipole",
  description: "The fitted dipole is the one point source that best explains the whitened field.",
  unit: "goodness of fit",
  order: 4,
  crossCheck: "warns",
  prepare,
};
