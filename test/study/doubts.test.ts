import { describe, expect, test } from "vitest";
import { headMisfit } from "../../core/anatomy/image/fit.js";
import { add, norm, type Vec3 } from "../../core/geometry/vector.js";
import type { Volume } from "../../core/model/volume.js";
import { sphereHead, THREE_LAYERS } from "../../testbed/heads.js";
import { balls, phantom } from "../anatomy/support.js";
import { T1 } from "./support.js";

const shifted = (image: Volume, by: Vec3) => ({
  ...image,
  toWorld: { ...image.toWorld, shift: add(image.toWorld.shift, by) },
});

describe("an MRI", () => {
  const [head, own] = [sphereHead(THREE_LAYERS, 3), balls(T1, 0.003)];

  test.each<[string, Volume]>([
    ["the head's own", own],
    ["a CT", { ...own, values: own.values.map((value) => (value === 0 ? -1000 : value === 10 ? 1500 : 30)) }],
    ["one with noise in the air", { ...own, values: own.values.map((value, i) => value + 6 + 6 * Math.sin(i * i)) }],
    ["the brain alone", phantom(0.11, 0.003, (point) => Number(norm(point) < 0.084))],
  ])("fits if it is %s", (_, image) => expect(headMisfit(image, head)).toBeUndefined());

  test.each<[string, Volume]>([
    ["shifted sideways", shifted(own, [0.007, 0, 0])],
    ["shifted down", shifted(own, [0, 0, -0.007])],
    ["a metre away", shifted(own, [1, 0, 0])],
    ["empty", { ...own, values: own.values.map(() => 0) }],
    ["of a longer head", phantom(0.12, 0.003, ([x, y, z]) => Number(Math.hypot(x / 0.95, y / 1.08, z) < 0.1))],
    [
      "of a smaller head with its neck",
      phantom(0.14, 0.004, ([x, y, z]) => Number(Math.hypot(x, y, Math.max(0, z)) < 0.087)),
    ],
  ])("does not if it is %s", (_, image) => expect(headMisfit(image, head)).toMatch(/\d+ % of the upper head/));
});
