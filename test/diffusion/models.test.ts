import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { tensorRegions, whiteMatterFiles } from "../../core/anatomy/diffusion/export.js";
import { relativeErrors } from "../../core/compare/relative-errors.js";
import { readMesh } from "../../core/formats/meshes/index.js";
import { readTracts } from "../../core/formats/tracts/index.js";
import { writeTck } from "../../core/formats/tracts/tck.js";
import { meanPoint } from "../../core/geometry/bounds.js";
import { determinant, IDENTITY, matrixOf } from "../../core/geometry/matrix3.js";
import { signedVolume } from "../../core/geometry/mesh.js";
import { dot, norm, normalize, type Vec3 } from "../../core/geometry/vector.js";
import { unknownsOf } from "../../core/head/fibers/lay.js";
import { lineLength } from "../../core/head/fibers/polyline.js";
import { tissueVolume } from "../../core/head/measure.js";
import { isFlagged } from "../../core/head/placing/reliability.js";
import { maximum, median } from "../../core/math/statistics.js";
import type { Head } from "../../core/model/head.js";
import { readStudy } from "../../core/study/read.js";
import { withConductivity } from "../../core/study/variations.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { sharedPath } from "../../testbed/machine.js";
import { caseGain, solved } from "../../testbed/solve.js";
import { noShared } from "../support/needs.js";
import { headfield, listeningTask, scratchFolder } from "../support/run.js";
import {
  arcs,
  editable,
  inEllipsoid,
  lineThrough,
  mirrored,
  mismatch,
  rotation,
  sphereStudy,
  stick,
  wireTensor,
  writeTensors,
  type Tensors,
} from "./fixtures.js";

const GRID = { count: 36, voxel: 0.003, axes: rotation(20, 10, -30) };
const WATER = stick([1, 0, 0], 1, 8e-4);
/** Of a 10 : 1 tensor whose geometric mean is 0.14 S/m. */
const ACROSS = 0.14 / Math.cbrt(10);
const whiteOf = (head: Head) => head.tissues.findIndex(({ name }) => name === "white");
const unknownsIn = ({ vertices, surfaces }: Head) =>
  surfaces.reduce((sum, { triangles }) => sum + triangles.length / 3, vertices.length / 3);

function setUp(tensors: Tensors, white = 0.045, grid = GRID) {
  const folder = scratchFolder();
  const file = writeTensors(folder, "fsl", grid, tensors);
  return {
    folder,
    study: sphereStudy(folder, { white }),
    keys: (more = {}) => ({ diffusion: { file, order: "fsl", ...more } }),
  };
}

describe("regions", () => {
  test("a uniform tissue takes one tensor, whatever lies around it, and the mapping is named", async () => {
    const { study, keys } = setUp((point) => (norm(point) < 0.045 ? stick([1, 2, 2]) : WATER));
    const task = listeningTask();
    const regions = tensorRegions(await study.head(keys(), task));
    expect(regions.map(({ name }) => name)).toEqual(["white"]);
    expect(mismatch(regions[0].tensor, stick([1, 2, 2], 10, ACROSS))).toBeLessThan(1e-5);
    expect(task.notes.join()).toMatch(/volume-normalised/);
    expect(task.warnings).toEqual([]);
  });

  test("warn when the directions change faster than they can follow", async () => {
    const stripes: Tensors = ([x]) => stick([0, Math.cos(250 * x), Math.sin(250 * x)]);
    const { study, keys } = setUp(stripes, 0.045, { count: 20, voxel: 0.005, axes: IDENTITY });
    const task = listeningTask();
    await study.head(keys({ budget: 200 }), task);
    expect(task.warnings).toEqual([expect.stringContaining("averaged away")]);
  });

  test("follow a sweep of their tissue's conductivity", async () => {
    const { study, keys } = setUp(() => stick([1, 2, 2]), 0.045, { ...GRID, count: 12, voxel: 0.01 });
    const loaded = { study: await readStudy(nodeFiles, study.save(keys())), model: await study.model(keys()) };
    const { head } = await withConductivity({ ...loaded, files: nodeFiles }, "white", 0.28, quietTask);
    expect(mismatch(tensorRegions(head)[0].tensor, stick([1, 2, 2], 10, 2 * ACROSS))).toBeLessThan(1e-5);
  });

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

  test("a head without white matter gets a surface around each anisotropic body", async () => {
    const side = ([x, y, z]: Vec3) => (Math.hypot(Math.abs(x) - 0.026, y, z) < 0.02 ? Math.sign(x) : 0);
    const { study, keys } = setUp((point) => (side(point) ? stick([1, side(point), 0]) : WATER), 0);
    const tissues = { brain: 0.33, skull: 0.011, scalp: 0.33, white: 0.14 };
    const regions = tensorRegions(await study.head({ tissues, ...keys({ tissue: "brain" }) }));
    expect(regions).toHaveLength(2);
    for (const { mesh, tensor } of regions) {
      expect(signedVolume(mesh) / ((4 / 3) * Math.PI * 0.02 ** 3)).toBeCloseTo(1, 1);
      expect(mismatch(tensor, stick([1, Math.sign(meanPoint(mesh.vertices)[0]), 0], 10, ACROSS))).toBeLessThan(0.02);
    }
  });
});

describe("wires", () => {
  test("carry (σ along − σ across) times the volume, traced or along given tracts", async () => {
    const { folder, study, keys } = setUp(() => stick([1, 2, 2]));
    writeFileSync(
      join(folder, "few.tck"),
      writeTck([
        lineThrough([
          [-20, -40, -40],
          [20, 40, 40],
        ]),
      ]),
    );
    for (const more of [{ budget: 300 }, { budget: 1000, tracts: "few.tck" }]) {
      const head = await study.head(keys({ model: "fibers", ...more }));
      const v = normalize([1, 2, 2]);
      const excess = matrixOf((i, j) => 9 * ACROSS * tissueVolume(head, whiteOf(head)) * v[i] * v[j]);
      expect(head.tissues[whiteOf(head)].conductivity).toEqual({ kind: "isotropic", value: expect.closeTo(ACROSS, 6) });
      expect(mismatch(wireTensor(head), excess)).toBeLessThan(0.005);
      expect(unknownsOf(head.fibers!)).toBeLessThanOrEqual(more.budget);
    }
  });

  test("are written out by the command", async () => {
    const { folder, study, keys } = setUp(([x, y]) => stick([y, -x, 0]));
    const out = join(folder, "out");
    expect(
      await headfield("white-matter", study.save(keys({ model: "fibers", budget: 400 })), "--out", out),
    ).toMatchObject({ status: 0 });
    const lengths: number[] = [];
    await readTracts(nodeFiles, join(out, "wires.tck"), {}, (line) => lengths.push(lineLength(line)), quietTask);
    // In a field of circles a wire goes around once, and no further.
    expect(maximum(lengths)).toBeGreaterThan(0.15);
    expect(maximum(lengths)).toBeLessThan(2 * Math.PI * 0.045);
    expect(readFileSync(join(out, "wires.vtk"), "utf8")).toMatch(/conductance_S_m 1 \d+ float/);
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

test("an image is refused if it misses the brain, and so is a tissue that the head lacks", async () => {
  const far = [
    [1, 0, 0, 300],
    [0, 1, 0, 0],
    [0, 0, 1, 0],
  ];
  const grid = { count: 12, voxel: 0.01, axes: IDENTITY };
  const [given, made] = [setUp(arcs, 0.045, grid), setUp(() => WATER, 0, grid)];
  await expect(given.study.head(given.keys({ transform: far }))).rejects.toThrow(/covers 0 % of "white".*"transform"/);
  await expect(given.study.head(given.keys({ tissue: "whte" }))).rejects.toThrow(/names the tissue "whte"/);
  await expect(made.study.head(made.keys({ transform: far }))).rejects.toThrow(/does not overlap the brain/);
  await expect(made.study.head(made.keys())).rejects.toThrow(/make no body/);
});

test("holes in an image and bad fits are reported", async () => {
  const { study, keys } = setUp(
    ([x, y]) => (x > 0.02 ? undefined : y > 0.03 ? stick([0, 0, 1], -1) : stick([0, 0, 1])),
    0.045,
    { count: 20, voxel: 0.005, axes: IDENTITY },
  );
  const task = listeningTask();
  await study.head(keys({ budget: 200 }), task);
  expect(task.warnings.join()).toMatch(/covers 8\d % of "white"/);
  expect([...task.notes, ...task.warnings].join()).toMatch(/Clamped (\d+) of the .* \1 not positive definite/);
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
