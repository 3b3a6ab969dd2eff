import { expect, test } from "vitest";
import { readVolume } from "../../core/formats/volumes/index.js";
import { IDENTITY, turnAbout } from "../../core/geometry/matrix3.js";
import type { Vec3 } from "../../core/geometry/vector.js";
import { loadHead } from "../../core/study/load/head.js";
import { mriMisfit } from "../../core/study/load/mri.js";
import { readStudy } from "../../core/study/read.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { packagePath } from "../../host/package.js";
import { FLIP, moved } from "./moved-image.js";

const study = await readStudy(nodeFiles, packagePath("assets/template/study.json"));
const head = await loadHead(study, nodeFiles, quietTask);
const image = await readVolume(nodeFiles, study.anatomy.mri!, quietTask);
const CENTRE: Vec3 = [0, -0.017, 0.005];

test("a head's own image fits it, even a millimetre off", () => {
  expect(mriMisfit(moved(image, IDENTITY, CENTRE, [0.001, 0, 0]), head)).toBeUndefined();
});

test.each([0, 1, 2])("an image that is turned by 8° about axis %i does not", (axis) => {
  expect(mriMisfit(moved(image, turnAbout(axis, 8), CENTRE), head)).toMatch(/turned or shifted, by up to 1\d/);
});

test("nor does its mirror image", () => {
  expect(mriMisfit(moved(image, FLIP, CENTRE), head)).toMatch(/left and right exchanged/);
});
