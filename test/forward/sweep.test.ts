import { expect, test } from "vitest";
import { expectLikeSingleRuns, spheres } from "./like-single-runs.js";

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
