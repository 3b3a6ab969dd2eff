import { test } from "vitest";
import { gainAt, modelAt, solved } from "../../testbed/solve.js";
import { expectWithin } from "../formulations/fixtures.js";
import { finiteElementPath } from "../support/finite-elements.js";

test.each([
  ["skull-hole", "auto", 0.01, 0.02],
  ["skull-tensor", "auto", 0.01, 0.04],
  ["white-matter", "auto", 0.01, 0.02],
  ["one-fiber", "calderon", 0.01, 0.02],
  ["twelve-fibers", "hodlr", 0.01, 0.02],
] as const)("%s agrees with finite elements, by the solver %s", async (name, solver, typical, worst) => {
  const { errors } = await solved(await modelAt(finiteElementPath(name, "study.json")), { solver });
  expectWithin(errors(gainAt(finiteElementPath(name, "reference.npy"))), typical, worst);
});
