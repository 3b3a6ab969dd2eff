import { describe, test } from "vitest";
import { caseGain, caseModel, solved } from "../../testbed/solve.js";
import { noShared } from "../support/needs.js";
import { expectWithin } from "./fixtures.js";

// The indirect formulation is slow on these cases, so bench/formulations.ts has the others.
test.skipIf(noShared())("the indirect formulation agrees with finite elements on skull-hole", async () => {
  const { errors } = await solved(await caseModel("skull-hole"), { formulation: "indirect", solver: "auto" });
  expectWithin(errors(caseGain("skull-hole", "reference.npy")), 0.02, 0.05);
});

describe.skipIf(noShared())("the double layer is MNE's", () => {
  test.each([
    ["spheres-642", "study.json"],
    ["sample-642", "probes.json"],
  ])("on %s", async (name, study) => {
    const { errors } = await solved(await caseModel(name, study), { formulation: "double-layer" });
    expectWithin(errors(caseGain(name, "mne.npy")), 0.002, 0.01);
  });
});
