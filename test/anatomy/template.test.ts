import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { regionNear } from "../../core/anatomy/regions.js";
import { readVolume } from "../../core/formats/volumes/index.js";
import { TriangleTree } from "../../core/geometry/triangle-tree.js";
import { distance, scale, type Vec3 } from "../../core/geometry/vector.js";
import { scalpMesh } from "../../core/head/locate.js";
import { loadModel } from "../../core/study/load/index.js";
import { templateStudy } from "../../core/study/read.js";
import { nodeFiles } from "../../host/files.js";
import { TEMPLATE_FOLDER } from "../../host/template.js";
import { listeningTask } from "../support/run.js";
import { pointsOf } from "./support.js";

const task = listeningTask();
const study = await templateStudy(nodeFiles, TEMPLATE_FOLDER);
const model = await loadModel(study, nodeFiles, task);
const { file, names = {} } = study.anatomy.labels!;
const lobes = await readVolume(nodeFiles, file, task);
const sources = pointsOf(model.sources.positions);

test("the built-in head loads without a warning, in under 5 MB", () => {
  expect(task.warnings).toEqual([]);
  const sizes = readdirSync(TEMPLATE_FOLDER).map((name) => statSync(join(TEMPLATE_FOLDER, name)).size);
  expect(sizes.reduce((a, b) => a + b)).toBeLessThan(5e6);
});

test("its scalp goes on 35 mm below the ears", () => {
  const scalp = new TriangleTree(scalpMesh(model.head));
  for (const x of [-0.075, 0.075]) expect(scalp.contains([x, -0.02, -0.083])).toBe(true);
});

test.each([
  ["temporal lobe (pole)", [36, 16, -34]],
  ["temporal lobe (mesial)", [26, -20, -16]],
  ["temporal lobe (mesial)", [23, -3, -20]],
  ["temporal lobe (mesial)", [20, -7, -33]],
  ["temporal lobe (inferior)", [48, -22, -28]],
  ["temporal lobe (lateral)", [60, -22, 2]],
  ["frontal lobe (orbital)", [22, 38, -17]],
  ["frontal lobe", [38, 30, 38]],
  ["insula", [39, 4, 2]],
  ["parietal lobe", [36, -58, 52]],
  ["occipital lobe", [12, -90, 2]],
] as [string, Vec3][])("both sides have sources in the %s, at MNI %j", (region, [x, y, z]) => {
  for (const [side, sign] of [
    ["left", -1],
    ["right", 1],
  ] as const) {
    const point = scale([sign * x, y, z], 1e-3);
    expect(regionNear(lobes, names, point)?.name).toBe(`${side} ${region}`);
    expect(Math.min(...sources.map((source) => distance(source, point)))).toBeLessThan(0.006);
  }
});
