import { expect, test } from "vitest";
import { expectLikeSingleRuns, spheres } from "./like-single-runs.js";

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

test.each([{ solver: "dense" }, { solver: "hodlr", formulation: "indirect" }] as const)(
  "%o: a wide sweep of the scalp equals single runs",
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
