import { describe, expect, test } from "vitest";
import { describeLabels, holdsLabels, inferTissues } from "../../core/anatomy/segment/labels/tissues.js";
import { readVolume } from "../../core/formats/volumes/index.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { sharedPath } from "../../testbed/machine.js";
import { refusalOf } from "../formats/support.js";
import { noShared } from "../support/needs.js";

describe.skipIf(noShared())("real volumes", () => {
  const read = (name: string) => readVolume(nodeFiles, sharedPath("data", name), quietTask);

  test("Colin27's six tissues are recognised, and an 8-bit T1 is no label volume", async () => {
    const labels = await read("mri/colin27_6tissue_labels.nii.gz");
    expect([labels, await read("heads/sample/T1.mgz")].map(holdsLabels)).toEqual([true, false]);
    expect(describeLabels(inferTissues(labels, "a"))).toBe("scalp=1,skull=2,csf=3,grey=4,white=5");
  });

  test("FreeSurfer's aseg is refused by name", async () => {
    const aseg = await read("heads/sample/aseg.mgz");
    expect(holdsLabels(aseg)).toBe(true);
    expect(await refusalOf(() => inferTissues(aseg, "a"))).toMatch(/FreeSurfer's segmentation/);
  });
});
