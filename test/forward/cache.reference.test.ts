import * as fs from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { maximum } from "../../core/math/statistics.js";
import { sphereModel, THREE_LAYERS } from "../../testbed/heads.js";
import { solved } from "../../testbed/solve.js";
import { scratchFolder } from "../support/run.js";
import { expectReuse, filesIn, SOURCES } from "./reuse.js";

afterEach(() => void vi.unstubAllEnvs());

test.each(["hodlr", "calderon"] as const)(
  "%s: new sources need no solve, a new cap no factors, and a new head both",
  (solver) => expectReuse(solver, 2),
);

test("HODLR's storedBytes is nearly all that its cache entry has to hold", async () => {
  const folder = scratchFolder();
  vi.stubEnv("HEADFIELD_CACHE", folder);
  const { stats } = await solved(sphereModel(THREE_LAYERS, 3, 16, SOURCES), { solver: "hodlr", cache: true });
  const entry = maximum(filesIn(folder).map((path) => fs.statSync(path).size));
  // The rest is the near integrals, which every solver keeps.
  expect(stats.storedBytes / entry).toBeGreaterThan(0.8);
  expect(stats.storedBytes / entry).toBeLessThan(1);
});
