import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { regionNear } from "../../core/anatomy/image/regions.js";
import { maskOf, maskVolume } from "../../core/anatomy/lattice/lattice.js";
import { largestPart } from "../../core/anatomy/lattice/morphology.js";
import { readVolume } from "../../core/formats/volumes/index.js";
import { TriangleTree } from "../../core/geometry/triangle-tree.js";
import { distance, pointsOf, scale, type Vec3 } from "../../core/geometry/vector.js";
import { scalpMesh } from "../../core/head/locate.js";
import { loadModel } from "../../core/study/load/index.js";
import { templateStudy } from "../../core/study/read.js";
import { nodeFiles } from "../../host/files.js";
import { TEMPLATE_FOLDER } from "../../host/template.js";
import { listeningTask } from "../support/run.js";

const task = listeningTask();
const study = await templateStudy(nodeFiles, TEMPLATE_FOLDER);
const model = await loadModel(study, nodeFiles, task);
const { file, names = {} } = study.anatomy.labels!;
const lobes = await readVolume(nodeFiles, file, task);
const sources = pointsOf(model.sources.positions);
const toNearestSource = (point: Vec3): number => Math.min(...sources.map((source) => distance(source, point)));
const onBothSides = ([x, y, z]: Vec3): [string, Vec3][] => [
  ["left", scale([-x, y, z], 1e-3)],
  ["right", scale([x, y, z], 1e-3)],
];

test("the built-in head loads without a warning, in under 5 MB", () => {
  expect(task.warnings).toEqual([]);
  expect(task.notes.join()).not.toMatch(/flagged|Projected/);
  const sizes = readdirSync(TEMPLATE_FOLDER).map((name) => statSync(join(TEMPLATE_FOLDER, name)).size);
  expect(sizes.reduce((a, b) => a + b)).toBeLessThan(5e6);
});

test("its scalp goes on 35 mm below the ears", () => {
  const scalp = new TriangleTree(scalpMesh(model.head));
  for (const x of [-0.075, 0.075]) expect(scalp.contains([x, -0.02, -0.083])).toBe(true);
});

// Places as the literature gives them in MNI space, for the right side. Most lie just beside a border.
test.each([
  ["temporal pole", "temporal lobe (pole)", [36, 16, -34]],
  ["hippocampus", "temporal lobe (mesial)", [26, -20, -16]],
  ["amygdala", "temporal lobe (mesial)", [23, -3, -20]],
  ["entorhinal cortex", "temporal lobe (mesial)", [20, -7, -33]],
  ["inferior temporal gyrus", "temporal lobe (inferior)", [48, -22, -28]],
  ["fusiform face area", "temporal lobe (inferior)", [40, -52, -18]],
  ["superior temporal gyrus", "temporal lobe (lateral)", [60, -22, 2]],
  ["Heschl's gyrus", "temporal lobe (lateral)", [45, -20, 8]],
  ["back of the middle temporal gyrus", "temporal lobe (lateral)", [56, -58, 6]],
  ["orbital gyri", "frontal lobe (orbital)", [22, 38, -17]],
  ["pars orbitalis", "frontal lobe (orbital)", [46, 28, -12]],
  ["pars opercularis", "frontal lobe", [52, 12, 6]],
  ["middle frontal gyrus", "frontal lobe", [38, 30, 38]],
  ["motor hand knob", "frontal lobe", [37, -21, 60]],
  ["supplementary motor area", "frontal lobe", [6, -4, 58]],
  ["sensory hand area", "parietal lobe", [44, -30, 56]],
  ["sensory face area", "parietal lobe", [56, -14, 38]],
  ["parietal operculum", "parietal lobe", [52, -22, 21]],
  ["superior parietal lobule", "parietal lobe", [36, -58, 52]],
  ["precuneus", "parietal lobe", [7, -60, 34]],
  ["calcarine cortex", "occipital lobe", [12, -90, 2]],
  ["insula", "insula", [39, 4, 2]],
  ["anterior cingulate cortex", "cingulate gyrus", [5, 34, 16]],
  ["posterior cingulate cortex", "cingulate gyrus", [5, -42, 30]],
] as [string, string, Vec3][])("on both sides the %s has sources, and is named %s", (_, region, place) => {
  for (const [side, point] of onBothSides(place)) {
    expect(regionNear(lobes, names, point)?.name).toBe(`${side} ${region}`);
    expect(toNearestSource(point)).toBeLessThan(0.006);
  }
});

test.each([
  ["head of the caudate nucleus", [12, 15, 1]],
  ["putamen", [25, 5, 0]],
  ["thalamus", [11, -18, 7]],
] as [string, Vec3][])("on both sides the %s has no sources, and is named deep", (_, place) => {
  for (const [side, point] of onBothSides(place)) {
    expect(regionNear(lobes, names, point)?.name).toBe(`${side} deep grey or white matter`);
    expect(toNearestSource(point)).toBeGreaterThan(0.006);
  }
});

test("every region is one piece, with no stray voxels", () => {
  const lattice = { size: lobes.size, origin: lobes.toWorld.shift, step: 0.001 };
  for (const [label, name] of Object.entries(names)) {
    const number = Number(label);
    const region = maskOf(lattice, (node) => lobes.values[node] === number);
    expect(maskVolume(lattice, largestPart(lattice, region)), name).toBe(maskVolume(lattice, region));
  }
});
