import { describe, expect, test } from "vitest";
import { readElectrodes } from "../../core/formats/electrodes/index.js";
import { TriangleTree } from "../../core/geometry/triangle-tree.js";
import { pointsOf, scale, type Vec3 } from "../../core/geometry/vector.js";
import { standardPositions } from "../../core/head/montage/standard.js";
import { maximum, median } from "../../core/math/statistics.js";
import { mapLandmarks, MNI_LANDMARKS, type Landmarks } from "../../core/model/landmarks.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { sharedPath } from "../../testbed/machine.js";
import { noShared } from "../support/needs.js";
import { missesInMm, scalpIn, templateScalp } from "./support.js";

describe.skipIf(noShared())("beside the public tables", () => {
  test.each([
    ["heads/colin27/standard_1005.elc", undefined, 343],
    ["formats/electrodes/EEG10-10_UI_Jurak_2007.csv", undefined, 76],
    ["heads/fsaverage/fsaverage_1005.tsv", "heads/fsaverage/fsaverage-head.fif", 336],
  ])("%s is met within 2.5 mm at the median and 8 mm at worst", async (table, head, count) => {
    const scalp = new TriangleTree(await (head ? scalpIn(sharedPath("data", head)) : templateScalp()));
    const { names, positions, fiducials } = await readElectrodes(nodeFiles, sharedPath("data", table), quietTask);
    const inMetres = (point: Vec3) => scale(point, head ? 1 : 0.001);
    const landmarks = { inion: MNI_LANDMARKS.inion, ...mapLandmarks(fiducials, inMetres) } as Landmarks;
    const published = pointsOf(positions).map((point) => scalp.nearest(inMetres(point)).position);
    const misses = missesInMm(standardPositions(names, scalp, landmarks) as Vec3[], published);
    expect(misses).toHaveLength(count);
    expect(median(misses)).toBeLessThan(2.5);
    expect(maximum(misses)).toBeLessThan(8);
  });
});
