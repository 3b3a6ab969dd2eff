import { describe, expect, test } from "vitest";
import { quietTask } from "../../core/task.js";
import { compareFiles } from "../../host/compare/compare.js";
import { sharedPath } from "../../testbed/machine.js";
import { noShared } from "../support/needs.js";
import { scratchFolder } from "../support/run.js";
import { summaryIn } from "./support.js";

describe.skipIf(noShared())("on a real head", () => {
  test("MNE's bare array disagrees with us as it does with OpenMEEG", async () => {
    const out = scratchFolder();
    await compareFiles(
      ["probes.json", "mne.npy"].map((name) => sharedPath("cases", "sample-642", name)),
      { out },
      quietTask,
    );
    const [{ rdm, magnitude, error }] = summaryIn(out).pairs;
    const found = [
      error.median,
      error.p95,
      error.max,
      rdm.median,
      rdm.p95,
      rdm.max,
      magnitude.median,
      magnitude.min,
      magnitude.max,
    ];
    [0.085, 0.158, 1.03, 0.039, 0.127, 0.76, 0.925, 0.84, 1.5].forEach((value, k) =>
      expect(Math.abs(found[k] / value - 1)).toBeLessThan(0.02),
    );
  });
});
