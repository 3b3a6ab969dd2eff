import { expect, test } from "vitest";
import { describeLabels, inferTissues, parseLabels } from "../../core/anatomy/segment/labels/tissues.js";
import { refusalOf } from "../formats/support.js";
import { balls } from "./support.js";

const head = (radii: number[], labels: number[]) =>
  balls(
    radii.map((radius, i) => [radius, labels[i]]),
    0.003,
  );

test.each([
  ["scalp=1,skull=2,brain=3", [70, 77, 84], [3, 2, 1]],
  ["scalp=3,skull=2,brain=1", [70, 77, 84], [1, 2, 3]],
  ["scalp=4,skull=3,grey=2,white=1", [52, 70, 77, 84], [1, 2, 3, 4]],
  ["scalp=3,skull=4,csf=1,grey=2,white=5", [52, 66, 70, 77, 84], [5, 2, 1, 4, 3]],
  ["scalp=5,skull=7+8,csf=3,grey=2,white=1", [52, 66, 70, 73, 76, 79, 86], [1, 2, 3, 7, 8, 7, 5]],
])("%s is told from where the labels lie", (expected, radii, labels) => {
  expect(describeLabels(inferTissues(head(radii, labels), "a.nii"))).toBe(expected);
});

test.each([
  ["skin and fat", [66, 70, 77, 82, 87], [1, 2, 3, 4, 5]],
  ["two kinds of bone", [66, 70, 74, 78, 85], [1, 2, 3, 4, 5]],
])("labels with %s are not guessed at", async (_, radii, labels) => {
  expect(await refusalOf(() => inferTissues(head(radii, labels), "a.nii"))).toMatch(
    /layers are 5, 4, 3, 2, 1.*--labels/,
  );
});

test("--labels is read as people type it", async () => {
  expect(describeLabels(parseLabels("Scalp = 1, skull=2 + 7; gray:4"))).toBe("scalp=1,skull=2+7,grey=4");
  expect(await refusalOf(() => parseLabels("scalp=1,skull=1,brain=2"))).toMatch(/twice/);
  expect(await refusalOf(() => parseLabels("scalp=1,bone=2,brain=3"))).toMatch(/"bone=2"/);
  expect(await refusalOf(() => parseLabels("scalp=1,brain=3"))).toMatch(/all needed/);
});
