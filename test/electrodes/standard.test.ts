import { describe, expect, test } from "vitest";
import { readElectrodes } from "../../core/formats/electrodes/index.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { TriangleTree } from "../../core/geometry/triangle-tree.js";
import { distance, pointsOf, scale, type Vec3 } from "../../core/geometry/vector.js";
import { standardPositions } from "../../core/head/montage/standard.js";
import { maximum, median } from "../../core/math/statistics.js";
import { mapLandmarks, MNI_LANDMARKS, type Landmarks } from "../../core/model/landmarks.js";
import { montageLabels } from "../../core/model/names/sites.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { sharedPath } from "../../testbed/machine.js";
import { noShared } from "../support/needs.js";
import { missesInMm, scalpIn, templateScalp } from "./support.js";

test("on a sphere, a step of 10 % is 18°", () => {
  const landmarks: Landmarks = { nasion: [0, 1, 0], inion: [0, -1, 0], lpa: [-1, 0, 0], rpa: [1, 0, 0] };
  // Degrees above the equator, and to the right of the nose.
  const angles = {
    Cz: [90, 0],
    Fz: [54, 0],
    Oz: [18, 180],
    C3: [54, -90],
    C6h: [45, 90],
    T8: [18, 90],
    T9: [0, -90],
    Fp1: [18, -18],
    F8: [18, 54],
    FT9h: [9, -72],
    I2: [0, 162],
    TP11: [-18, -108],
    F12: [-18, 54],
  };
  const found = standardPositions(Object.keys(angles), new TriangleTree(icosphere(4)), landmarks);
  Object.entries(angles).forEach(([name, degrees], e) => {
    const [up, right] = degrees.map((angle) => (angle * Math.PI) / 180);
    const exact: Vec3 = [Math.cos(up) * Math.sin(right), Math.cos(up) * Math.cos(right), Math.sin(up)];
    expect(distance(found[e]!, exact), name).toBeLessThan(0.003);
  });
});

test("on the built-in head, odd numbers are on the left, and the inferior rows descend", async () => {
  const scalp = new TriangleTree(await templateScalp());
  const labels = montageLabels("10-05").filter((label) => /\d/.test(label));
  standardPositions(labels, scalp, MNI_LANDMARKS).forEach((point, e) =>
    expect(Math.sign(point![0]), labels[e]).toBe(/[13579]h?$/.test(labels[e]) ? -1 : 1),
  );
  const [seven, nine, eleven] = standardPositions(["TP7", "TP9", "TP11"], scalp, MNI_LANDMARKS).map(
    (point) => point![2],
  );
  expect(Math.min(seven - nine, nine - eleven)).toBeGreaterThan(0.02);
});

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
