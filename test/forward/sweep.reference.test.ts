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

test.each([{ solver: "dense" }, { solver: "calderon" }, { solver: "hodlr", formulation: "indirect" }] as const)(
  "%o: so does a wide sweep of the scalp",
  async (options) => {
    await expectLikeSingleRuns(
      [0.01, 0.33, 3].map((scalp) => spheres([0.33, 0.01, scalp])),
      options,
    );
  },
);
