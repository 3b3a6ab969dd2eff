import { expect } from "vitest";
import { maximum } from "../../core/math/statistics.js";
import type { Model } from "../../core/model/model.js";
import { forwardBy, type ForwardOptions } from "../../host/forward.js";
import { sphereModel, spiralPoints, THREE_LAYERS } from "../../testbed/heads.js";
import { relativeErrors } from "../../testbed/relative-errors.js";
import { listeningTask } from "../support/run.js";

const SOURCES = Float64Array.of(...spiralPoints(4, 0.02), ...spiralPoints(8, 0.08));

export const spheres = (conductivities: number[], electrodes = 24) =>
  sphereModel(
    THREE_LAYERS.map((layer, k) => ({ ...layer, conductivity: conductivities[k] })),
    2,
    electrodes,
    SOURCES,
  );

/** A model with another cap is added to the reference, so that its runs share nothing. */
export async function expectLikeSingleRuns(models: Model[], options: ForwardOptions) {
  const task = listeningTask();
  const swept = await forwardBy("bem", models, { cache: false, ...options }, task);
  const single = await forwardBy(
    "bem",
    [...models, spheres([1, 1, 1], 3)],
    { ...options, cache: false, solver: "dense" },
    task,
  );
  expect(single.map(({ stats }) => stats.reused)).not.toContain("factors");
  swept.forEach(({ leadfield }, k) =>
    expect(maximum(relativeErrors(leadfield.gain, single[k].leadfield.gain, 12))).toBeLessThan(1e-3),
  );
  expect(task.warnings).toEqual([]);
  return swept.map(({ stats }) => stats);
}
