import { describe, expect, test } from "vitest";
import { alignmentDoubts } from "../../core/anatomy/meshing/doubts.js";
import { meshHead } from "../../core/anatomy/meshing/index.js";
import { cortexWithin } from "../../core/anatomy/segment/t1/tissue.js";
import { writeNifti } from "../../core/formats/volumes/nifti-writer.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { norm } from "../../core/geometry/vector.js";
import type { Volume } from "../../core/model/volume.js";
import { loadTemplate } from "../../core/study/load/template.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { TEMPLATE_FOLDER } from "../../host/template.js";
import { memoryFiles, refusalOf } from "../formats/support.js";
import { moved } from "../support/shapes.js";
import { balls, phantom } from "./support.js";

test("a T1 gives labels their cortex, and one that lies elsewhere is doubted", () => {
  const t1 = balls([
    [40, 110],
    [44, 75],
    [46, 25],
    [52, 10],
    [58, 100],
    [66, 0],
  ]);
  const cortex = cortexWithin(t1, icosphere(3, 0.046))!;
  expect([0.038, 0.0435, 0.055].map((z) => cortex([0, 0, z]) < 0)).toEqual([true, false, false]);
  const doubts = (shift: number) =>
    alignmentDoubts({ file: "T1", value: t1 }, moved(icosphere(3, 0.058), [shift, 0, 0]));
  expect(doubts(0.001)).toEqual([]);
  expect(doubts(0.008)).toEqual([
    expect.stringMatching(/^T1: Over \d+ % of the upper head the scalp is 4 mm or more from/),
  ]);
});

describe("what is no head T1 is refused", () => {
  const noisy = (volume: Volume) => ({
    ...volume,
    values: volume.values.map((value, i) => value * (1 + 0.02 * Math.sin(i * i))),
  });
  const layered = (radii: number[], levels: number[], step = 0.003) =>
    noisy(
      balls(
        radii.map((radius, i) => [radius, levels[i]]),
        step,
      ),
    );
  const ball = (inside: number, air: number) => noisy(phantom(0.08, 0.004, (p) => (norm(p) < 0.06 ? inside : air)));
  const mp2rage = phantom(0.08, 0.004, (p) => (norm(p) < 0.06 ? 3000 : 2048 + 2048 * Math.sin(1e9 * norm(p))));
  test.each([
    ["a blank image", phantom(0.06, 0.004, () => 0), /blank/],
    ["a slab", { ...ball(50, 0), size: [29, 29, 5], values: new Float32Array(29 * 29 * 5) }, /not the size of a head/],
    ["a CT", ball(40, -1000), /CT/],
    ["an MP2RAGE", mp2rage, /MP2RAGE.*UNI-DEN/],
    ["a stripped brain", layered([46, 52], [110, 80]), /skull stripping/],
    ["a T2", layered([18, 48, 54, 60], [230, 85, 10, 90]), /fluid.*T2/],
    ["a FLAIR", layered([42, 48, 54, 60], [80, 100, 10, 90], 0.002), /darker than its cortex/],
    ["a brain mask", balls([[50, 1]], 0.003), /cannot be told apart/],
  ] as [string, Volume, RegExp][])("%s", async (_, volume, cause) => {
    const options = { vertices: 200, template: await loadTemplate(nodeFiles, TEMPLATE_FOLDER, quietTask) };
    expect(
      await refusalOf(() => meshHead(memoryFiles({ "a.nii": writeNifti(volume) }), "a.nii", options, quietTask)),
    ).toMatch(cause);
  });
});
