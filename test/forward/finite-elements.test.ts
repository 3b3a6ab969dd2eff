import { test } from "vitest";
import { gainAt, modelAt, solved } from "../../testbed/solve.js";
import { expectWithin } from "../formulations/fixtures.js";
import { finiteElementPath } from "../support/finite-elements.js";

test.each([
  ["skull-hole", "study.json", "auto", 0.01, 0.02],
  ["skull-tensor", "study.json", "auto", 0.01, 0.04],
  ["white-matter", "study.json", "auto", 0.01, 0.02],
  ["one-fiber", "study-solid.json", "auto", 0.01, 0.02],
  ["one-fiber", "study.json", "calderon", 0.01, 0.02],
  ["twelve-fibers", "study.json", "hodlr", 0.01, 0.02],
] as const)("%s/%s agrees with finite elements, by the solver %s", async (name, study, solver, typical, worst) => {
  const { errors } = await solved(await modelAt(finiteElementPath(name, study)), { solver });
  expectWithin(errors(gainAt(finiteElementPath(name, "reference.npy"))), typical, worst);
});
