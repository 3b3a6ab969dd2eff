import { describe, test } from "vitest";
import { caseGain, caseModel, gainAt, modelAt, solved } from "../../testbed/solve.js";
import { finiteElementPath } from "../support/finite-elements.js";
import { noShared } from "../support/needs.js";
import { expectWithin } from "./fixtures.js";

// The indirect formulation is slow on these cases, so bench/formulations.ts has the others.
test.each([
  ["symmetric", "one-fiber", "study-solid.json", 0.01, 0.02],
  ["indirect", "skull-hole", "study.json", 0.02, 0.05],
] as const)(
  "the %s formulation agrees with finite elements on %s/%s",
  async (formulation, name, study, typical, worst) => {
    const { errors } = await solved(await modelAt(finiteElementPath(name, study)), { formulation, solver: "auto" });
    expectWithin(errors(gainAt(finiteElementPath(name, "reference.npy"))), typical, worst);
  },
);

describe.skipIf(noShared())("the double layer is MNE's", () => {
  test.each([
    ["spheres-642", "study.json"],
    ["sample-642", "probes.json"],
  ])("on %s", async (name, study) => {
    const { errors } = await solved(await caseModel(name, study), { formulation: "double-layer" });
    expectWithin(errors(caseGain(name, "mne.npy")), 0.002, 0.01);
  });
});
