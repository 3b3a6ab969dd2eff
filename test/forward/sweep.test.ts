import { expect, test } from "vitest";
import { relativeErrors } from "../../core/compare/relative-errors.js";
import { maximum } from "../../core/math/statistics.js";
import type { Model } from "../../core/model/model.js";
import { forwardBy, type ForwardOptions } from "../../host/forward.js";
import { sphereModel, spiralPoints, THREE_LAYERS } from "../../testbed/heads.js";
import { listeningTask } from "../support/run.js";

const SOURCES = Float64Array.of(...spiralPoints(4, 0.02), ...spiralPoints(8, 0.08));
const spheres = (conductivities: number[], electrodes = 24) =>
  sphereModel(
    THREE_LAYERS.map((layer, k) => ({ ...layer, conductivity: conductivities[k] })),
    2,
    electrodes,
    SOURCES,
  );

/** A model with another cap is added to the reference, so that its runs share nothing. */
async function expectLikeSingleRuns(models: Model[], options: ForwardOptions) {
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

test.each(["calderon", "hodlr"] as const)(
  "%s: a sweep of the skull equals single runs, and interpolates some of them",
  async (solver) => {
    const stats = await expectLikeSingleRuns(
      [15, 20, 25, 30, 40, 50, 60, 80, 100, 150].map((ratio) => spheres([0.33, 0.33 / ratio, 0.33])),
      { solver },
    );
    expect(stats.filter(({ reused }) => reused === "nothing")).toHaveLength(1);
    expect(stats.filter(({ iterations }) => iterations === 0).length).toBeGreaterThan(1);
  },
);

test.each([{ solver: "dense" }, { solver: "calderon" }, { solver: "hodlr", formulation: "indirect" }] as const)(
  "%o: so does a wide sweep of the scalp",
  async (options) => {
    await expectLikeSingleRuns(
      [0.01, 0.33, 3].map((scalp) => spheres([0.33, 0.01, scalp])),
      options,
    );
  },
);

test("models that are not on one line, or that repeat, are solved one by one", async () => {
  for (const last of [
    [0.2, 0.02, 0.33],
    [0.33, 0.01, 0.33],
  ]) {
    // prettier-ignore
    const stats = await expectLikeSingleRuns([spheres([0.33, 0.01, 0.33]), spheres([0.33, 0.03, 0.33]), spheres(last)], { solver: "calderon" });
    expect(stats.map(({ reused }) => reused)).toEqual(["nothing", "nothing", "nothing"]);
  }
});
