import { describe, expect, test } from "vitest";
import { readAnatomy } from "../../core/anatomy/inputs/index.js";
import { describeLabels, inferTissues } from "../../core/anatomy/segment/labels/tissues.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { sharedPath } from "../../testbed/machine.js";
import { expectClose } from "../formats/support.js";
import { noShared } from "../support/needs.js";

describe.skipIf(noShared())("FieldTrip's standard segmentation", () => {
  test("has Colin27's voxels, 1 mm lower, and three layers", async () => {
    const path = sharedPath("data/heads/colin27/standard_seg.mat");
    const { t1, labels, turned } = await readAnatomy(nodeFiles, path, { isLabels: false }, quietTask);
    expect([t1!.value.size, turned]).toEqual([[181, 217, 181], false]);
    expectClose(t1!.value.toWorld.shift, [-0.09, -0.125, -0.072], 1e-12);
    expect(describeLabels(inferTissues(labels!.value, path))).toBe("scalp=1,skull=2,brain=3");
  });
});
