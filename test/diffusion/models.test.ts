import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { tensorRegions } from "../../core/anatomy/diffusion/export.js";
import { writeTck } from "../../core/formats/tracts/tck.js";
import { meanPoint } from "../../core/geometry/bounds.js";
import { IDENTITY, matrixOf } from "../../core/geometry/matrix3.js";
import { signedVolume } from "../../core/geometry/mesh.js";
import { norm, normalize, type Vec3 } from "../../core/geometry/vector.js";
import { unknownsOf } from "../../core/head/fibers/lay.js";
import { tissueVolume } from "../../core/head/measure.js";
import { readStudy } from "../../core/study/read.js";
import { withConductivity } from "../../core/study/variations.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { listeningTask } from "../support/run.js";
import { arcs, lineThrough, mismatch, stick, wireTensor, type Tensors } from "./fixtures.js";
import { GRID, setUp, WATER, whiteOf } from "./small-head.js";

/** Of a 10 : 1 tensor whose geometric mean is 0.14 S/m. */
const ACROSS = 0.14 / Math.cbrt(10);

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
