import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { tensorRegions, whiteMatterFiles } from "../../core/anatomy/diffusion/export.js";
import { readMesh } from "../../core/formats/meshes/index.js";
import { meanPoint } from "../../core/geometry/bounds.js";
import { determinant } from "../../core/geometry/matrix3.js";
import { signedVolume } from "../../core/geometry/mesh.js";
import { dot, normalize } from "../../core/geometry/vector.js";
import { tissueVolume } from "../../core/head/measure.js";
import { isFlagged } from "../../core/head/placing/reliability.js";
import { maximum, median } from "../../core/math/statistics.js";
import type { Head } from "../../core/model/head.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { sharedPath } from "../../testbed/machine.js";
import { relativeErrors } from "../../testbed/relative-errors.js";
import { caseGain, solved } from "../../testbed/solve.js";
import { noShared } from "../support/needs.js";
import { scratchFolder } from "../support/run.js";
import { arcs, editable, inEllipsoid, mirrored, mismatch, stick, writeTensors, type Tensors } from "./fixtures.js";
import { GRID, setUp, WATER, whiteOf } from "./small-head.js";

const unknownsIn = ({ vertices, surfaces }: Head) =>
  surfaces.reduce((sum, { triangles }) => sum + triangles.length / 3, vertices.length / 3);

describe("regions", () => {
  test("fill their tissue exactly, within the budget, each with the tensor of its place", async () => {
    const { folder, study, keys } = setUp(arcs);
    const [plain, head] = [await study.head(), await study.head(keys({ budget: 1500 }))];
    const regions = tensorRegions(head);
    expect(regions.length).toBeGreaterThan(5);
    expect(unknownsIn(head) - unknownsIn(plain)).toBeLessThanOrEqual(1500);
    expect(
      regions.reduce((sum, { mesh }) => sum + signedVolume(mesh), 0) / tissueVolume(plain, whiteOf(plain)),
    ).toBeCloseTo(1, 9);
    for (const { mesh, direction, tensor } of regions) {
      const [x, y] = meanPoint(mesh.vertices);
      expect(Math.abs(dot(direction, normalize([0.07 + y, -x, 0.02])))).toBeGreaterThan(0.98);
      expect(Math.cbrt(determinant(tensor))).toBeCloseTo(0.14, 6);
    }
    for (const name of ["regions.vtk", "regions.surf.gii"] as const) {
      writeFileSync(join(folder, name), whiteMatterFiles(head)[name]!);
      const mesh = await readMesh(nodeFiles, join(folder, name), quietTask);
      expect(signedVolume(mesh) / (1e9 * tissueVolume(plain, whiteOf(plain)))).toBeCloseTo(1, 4);
    }
  });
});

test("in a curving field the two models agree better as their budgets grow", async () => {
  const { study, keys } = setUp(arcs);
  const gainOf = async (more: object) => (await solved(await study.model(keys(more)))).gain;
  const differences: number[] = [];
  let regions: Float64Array = new Float64Array();
  for (const budget of [300, 1000, 3000]) {
    regions = await gainOf({ model: "regions", budget });
    differences.push(maximum(relativeErrors(await gainOf({ model: "fibers", budget }), regions, 12)));
  }
  const effect = maximum((await solved(await study.model())).errors(regions));
  expect(differences).toEqual(differences.toSorted((a, b) => b - a));
  expect(differences[2]).toBeLessThan(Math.min(0.02, differences[0] / 2, effect / 5));
});

describe.skipIf(noShared())("the ellipsoid of finite elements, as a diffusion image", () => {
  const inside: Tensors = (point) => (inEllipsoid(point) ? stick([1, 2, 2]) : WATER);
  const grid = { count: 48, voxel: 0.0027, axes: GRID.axes };
  function ellipsoid({ hasSurface }: { hasSurface: boolean }) {
    const path = sharedPath("cases", "white-matter", "study.json");
    const json = JSON.parse(readFileSync(path, "utf8"));
    const { tensor } = json.head.tissues.white;
    json.head.tissues.white = 0.14;
    if (!hasSurface) json.head.surfaces.shift();
    return { ...editable(path, json), tensor };
  }
  const errorsOf = async (model: Parameters<typeof solved>[0]) =>
    (await solved(model, { solver: "calderon" })).errors(caseGain("white-matter", "reference.npy"));

  test("gives the case's own tensor in each layout, under both signs of the determinant", async () => {
    const study = ellipsoid({ hasSurface: true });
    for (const order of ["fsl", "mrtrix", "nifti"] as const)
      for (const axes of [grid.axes, mirrored(grid.axes)]) {
        const file = writeTensors(scratchFolder(), order, { count: 24, voxel: 0.0055, axes }, inside);
        const regions = tensorRegions(
          await study.head({ diffusion: { file, order, tissue: "white", model: "regions" } }),
        );
        expect(regions.map(({ tensor }) => mismatch(tensor, study.tensor) < 1e-5)).toEqual([true]);
      }
  });

  test("is within 1 and 2 percent as regions, with a surface made from the image", async () => {
    const diffusion = { file: writeTensors(scratchFolder(), "fsl", grid, inside), order: "fsl" };
    const errors = await errorsOf(await ellipsoid({ hasSurface: false }).model({ diffusion }));
    expect(median(errors)).toBeLessThan(0.01);
    expect(maximum(errors)).toBeLessThan(0.02);
  });

  test("is within 3 and 6 percent as wires outside it, and flagged within", async () => {
    const diffusion = {
      file: writeTensors(scratchFolder(), "nifti", grid, inside),
      order: "nifti",
      model: "fibers",
      budget: 2000,
    };
    const model = await ellipsoid({ hasSurface: true }).model({ diffusion });
    const outside = (await errorsOf(model)).subarray(8);
    expect(median(outside)).toBeLessThan(0.03);
    expect(maximum(outside)).toBeLessThan(0.06);
    expect(Array.from(model.sources.expectedErrors.subarray(0, 8), isFlagged)).not.toContain(false);
    expect(Array.from(model.sources.expectedErrors.subarray(14), isFlagged)).not.toContain(true);
  });
});
