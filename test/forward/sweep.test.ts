import { test } from "vitest";
import { expectLikeSingleRuns, spheres } from "./like-single-runs.js";

test("a wide sweep of the scalp equals single runs", async () => {
  const models = [0.01, 0.33, 3].map((scalp) => spheres([0.33, 0.01, scalp]));
  await expectLikeSingleRuns(models, { solver: "calderon" });
});
