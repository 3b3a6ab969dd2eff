import { expect, test } from "vitest";
import { readAnatomy } from "../../core/anatomy/inputs/index.js";
import { cellValue, matrixValue, structValue, textValue, type MatValue } from "../../core/formats/mat/value.js";
import { writeMat } from "../../core/formats/mat/write.js";
import { readVolume } from "../../core/formats/volumes/index.js";
import { nearestSampler } from "../../core/model/sampler.js";
import { quietTask } from "../../core/task.js";
import { fuzz } from "../formats/damage.js";
import { memoryFiles, refusalOf } from "../formats/support.js";
import { listeningTask } from "../support/run.js";

const SIDE = 17;
/** Its first voxels hold the given values. */
const cube = (...first: number[]): MatValue => ({
  kind: "numeric",
  shape: [SIDE, SIDE, SIDE],
  values: Float64Array.from({ length: SIDE ** 3 }, (_, i) => first[i] ?? 0),
});
const fileOf = (fields: Record<string, MatValue>) => ({
  "a.mat": writeMat({
    mri: structValue({
      dim: matrixValue([SIDE, SIDE, SIDE], 3),
      transform: matrixValue([0, 0.5, 0, -4, -0.5, 0, 0, 5, 0, 0, 0.5, -3, 0, 0, 0, 1], 4),
      unit: textValue("cm"),
      coordsys: textValue("ctf"),
      ...fields,
    }),
  }),
});
const subjectOf = (fields: Record<string, MatValue>, task = quietTask) =>
  readAnatomy(memoryFiles(fileOf(fields)), "a.mat", { isLabels: false }, task);

test("voxels count from 1, in the file's unit and frame", async () => {
  const { t1, labels, turned } = await subjectOf({ anatomy: cube(0, 9) });
  expect([labels, turned]).toEqual([undefined, true]);
  expect(nearestSampler(t1!.value)([-0.035, 0.04, -0.025])).toBe(9);
});

test.each([
  [
    "named labels",
    { tissue: cube(3, 1, 2), tissuelabel: cellValue(["skull", "Brain", "scalp"].map(textValue)) },
    ["scalp", "skull", "brain"],
  ],
  [
    "masks that cover each other",
    { brain: cube(0, 0, 1), skull: cube(0, 1, 1), scalp: cube(1, 1, 1) },
    ["scalp", "skull", "brain"],
  ],
  [
    "probabilities",
    { gray: cube(0, 0.1, 0.6, 0.2), skull: cube(0.1, 0.9, 0.3), scalp: cube(0.8, 0, 0, 0.1) },
    ["scalp", "skull", "grey"],
  ],
])("%s give their tissues", async (_, fields, expected) => {
  const { labels, tissues } = await subjectOf(fields);
  const first = Array.from(labels!.value.values.subarray(0, 4), (label) => tissues!.get(label));
  expect(first).toEqual([...expected, undefined]);
});

test("a segmentation of the brain alone gives way to its image", async () => {
  expect((await subjectOf({ anatomy: cube(5), gray: cube(1), white: cube(0, 1) })).labels).toBeUndefined();
});

test("an unknown frame warns of left and right, and a file without voxels is refused", async () => {
  const task = listeningTask();
  await subjectOf({ anatomy: cube(1), coordsys: textValue("unknown") }, task);
  expect(task.warnings).toEqual([expect.stringMatching(/left and right may be exchanged/)]);
  expect(await refusalOf(() => subjectOf({ pow: cube(1) }))).toMatch(/no anatomy, tissue, seg/);
});

test("a damaged file is read or refused", () =>
  fuzz(
    fileOf({ anatomy: cube(1), brain: cube(1) }),
    (files) => readVolume(memoryFiles(files), "a.mat", quietTask),
    0.3,
  ));
