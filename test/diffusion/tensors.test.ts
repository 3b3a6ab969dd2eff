import { writeFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { conductivityMapper, type Mapping } from "../../core/anatomy/diffusion/conductivity.js";
import { IDENTITY_AFFINE } from "../../core/geometry/affine.js";
import { applyMatrix, IDENTITY, matrixOf, multiply, transpose, type Matrix3 } from "../../core/geometry/matrix3.js";
import { dot, pointAt, type Vec3 } from "../../core/geometry/vector.js";
import { someMeasured, tensorAt, transformField, type TensorField } from "../../core/model/tensor-field.js";
import { DIFFUSION_DEFAULTS } from "../../core/study/schema/white-matter.js";
import { quietTask } from "../../core/task.js";
import { spiralPoints } from "../../testbed/heads.js";
import { scratchFolder } from "../support/run.js";
import {
  mirrored,
  mismatch,
  rotation,
  stick,
  storedAxes,
  writeImage,
  writeTensors,
  type Grid,
  type Order,
} from "./fixtures.js";
import { read } from "./tensor-files.js";

const ORDERS: Order[] = ["fsl", "mrtrix", "nifti"];
const FRAME = rotation(25, -40, 70);
const EIGENVALUES = [1.5e-3, 5e-4, 2e-4];
const TENSOR = matrixOf((i, j) => EIGENVALUES.reduce((sum, value, k) => sum + value * FRAME[k][i] * FRAME[k][j], 0));
const gridOf = (axes: Matrix3): Grid => ({ count: 2, voxel: 0.002, axes });
const GRIDS = [rotation(10, 20, 30), mirrored(rotation(10, 20, 30))].map(gridOf);
describe("tensor images", () => {
  test("give the world's tensor in every layout, on any oblique or mirrored grid", () => {
    const [folder, angle] = [scratchFolder(), fc.integer({ min: -180, max: 180 })];
    return fc.assert(
      fc.property(
        fc.constantFrom(...ORDERS),
        fc.tuple(angle, angle, angle),
        fc.boolean(),
        async (order, angles, flips) => {
          const grid = gridOf(flips ? mirrored(rotation(...angles)) : rotation(...angles));
          const field = await read(
            writeTensors(folder, order, grid, () => TENSOR),
            { order },
          );
          expect(mismatch(tensorAt(field, 3), TENSOR)).toBeLessThan(1e-5);
        },
      ),
      { numRuns: 40 },
    );
  });

  test("in FSL's layout hold the same numbers whichever way the first axis is stored", async () => {
    for (const axes of [IDENTITY, mirrored(IDENTITY)]) {
      const path = writeImage(join(scratchFolder(), "dti.nii"), gridOf(axes), 6, () => [2, 1, 0, 2, 0, 1]);
      expect(tensorAt(await read(path, { order: "fsl" }), 0)[0][1]).toBeCloseTo(-1);
    }
  });

  test("in a wrong or unstated order are refused, with the right one", async () => {
    const turning = ([x, y, z]: Vec3) => stick([x, y + 1e-4, z]);
    for (const order of ORDERS) {
      const path = writeTensors(scratchFolder(), order, { ...GRIDS[0], count: 6 }, turning);
      for (const wrong of [undefined, ...ORDERS.filter((other) => other !== order)])
        await expect(read(path, { order: wrong })).rejects.toThrow(`("order": "${order}"`);
    }
  });

  test("that are empty, or are something else, are refused", async () => {
    const image = (frames: number, value: number) =>
      read(
        writeImage(join(scratchFolder(), "x.nii"), GRIDS[0], frames, () => Array(frames).fill(value)),
        { order: "fsl" },
      );
    await expect(image(6, NaN)).rejects.toThrow(/Every tensor is zero/);
    await expect(image(6, -1)).rejects.toThrow(/no diffusion tensors/);
    await expect(image(1, 1)).rejects.toThrow(/this image has 1/);
    await expect(image(30, 1)).rejects.toThrow(/no .bval file/);
  });

  test("turn with a transform, and are not stretched by it", async () => {
    const turn = rotation(0, 50, 10);
    const field = await read(
      writeTensors(scratchFolder(), "fsl", GRIDS[0], () => TENSOR),
      { order: "fsl" },
    );
    const moved = transformField(field, {
      linear: matrixOf((i, j) => turn[i][j] * [1.2, 1, 0.9][j]),
      shift: [1, 0, 0],
    });
    expect(mismatch(tensorAt(moved, 0), multiply(turn, multiply(TENSOR, transpose(turn))))).toBeLessThan(1e-5);
  });
});

test("dtifit's images give the whole tensor, or a cylindrical one from FA and V1", async () => {
  for (const grid of GRIDS) {
    const folder = scratchFolder();
    const write = (name: string, values: readonly number[]) =>
      writeImage(join(folder, `${name}.nii`), grid, values.length, () => values);
    const stored = (k: number) => applyMatrix(transpose(storedAxes("fsl", grid)), FRAME[k]);
    const v1 = write("dti_V1", stored(0));
    await expect(read(v1)).rejects.toThrow(/not all beside/);
    // The FA of eigenvalues 10, 1 and 1.
    write("dti_FA", [9 / Math.sqrt(102)]);
    expect(mismatch(tensorAt(await read(v1), 0), stick(FRAME[0], 10, 0.25))).toBeLessThan(1e-5);
    write("dti_V2", stored(1));
    EIGENVALUES.forEach((value, k) => write(`dti_L${k + 1}`, [value]));
    expect(mismatch(tensorAt(await read(v1), 0), TENSOR)).toBeLessThan(1e-5);
  }
});

describe("raw images", () => {
  const directions: Vec3[] = [[0, 0, 0], ...Array.from({ length: 12 }, (_, k) => pointAt(spiralPoints(24, 1), k))];
  const bValues = directions.map((_, k) => (k === 0 ? 0 : 1000));
  const columns = [0, 1, 2].map((axis) => directions.map((direction) => direction[axis]));
  const table = (rows: readonly (readonly number[])[], between = " ", end = "\n") =>
    rows.map((row) => row.join(between) + end).join("");

  function acquire(grid: Grid, bvec: string | Buffer, bval = table([bValues])) {
    const folder = scratchFolder();
    writeFileSync(join(folder, "dwi.bval"), bval);
    writeFileSync(join(folder, "dwi.bvec"), bvec);
    const signals = directions.map((stored, k) => {
      const g = applyMatrix(storedAxes("fsl", grid), stored);
      return 900.5 * Math.exp(-bValues[k] * dot(g, applyMatrix(TENSOR, g)));
    });
    return read(writeImage(join(folder, "dwi.nii"), grid, signals.length, ([, , z]) => (z < 0 ? signals : undefined)));
  }

  test.each([
    ["as dcm2niix writes them", table(columns)],
    ["in rows, with NaN for no direction", table(directions).replace("0 0 0", "nan nan nan")],
    ["from Windows, with a mark and a comment", `\ufeff# gradients\r\n${table(columns, "\t", " \r\n")}\r\n`],
    ["with commas", table(columns, ", ")],
    ["with decimal commas", table(columns, ";").replaceAll(".", ",")],
    ["in UTF-16", Buffer.from(`\ufeff${table(columns)}`, "utf16le")],
  ])("are fitted exactly, with gradients %s", async (_, bvec) => {
    for (const grid of GRIDS) {
      const field = await acquire(grid, bvec);
      expect(someMeasured(field, 100)).toHaveLength(4);
      expect(mismatch(tensorAt(field, someMeasured(field, 100)[0]), TENSOR)).toBeLessThan(1e-4);
    }
  });

  test("are refused with gradients that do not fit", async () => {
    const [grid] = GRIDS;
    await expect(acquire(grid, table(columns), table([bValues.slice(1)]))).rejects.toThrow(/12 b-values/);
    await expect(acquire(grid, table(columns.slice(1)))).rejects.toThrow(/3 by 13/);
    await expect(acquire(grid, `x y z\n${table(directions)}`)).rejects.toThrow(/Line 1 has "x"/);
    await expect(acquire(grid, table(columns), table([bValues.map(() => 1000)]))).rejects.toThrow(/Frame 0/);
    await expect(acquire(grid, table(directions.map(([x, y]) => [x, y, 0])))).rejects.toThrow(/do not determine/);
  });
});

describe("conductivity", () => {
  function mapped(eigenvalues: number[], choices: Partial<Mapping> = {}, more: Partial<TensorField> = {}) {
    const values = Float32Array.of(...eigenvalues, 0, 0, 0);
    const field = { size: [1, 1, 1], toWorld: IDENTITY_AFFINE, axes: IDENTITY, values, ...more } as const;
    const found = conductivityMapper(field, { ...DIFFUSION_DEFAULTS, ...choices }, 0.2, "dti", quietTask)(0);
    return { ...found, values: found.values.map((value) => Number(value.toPrecision(4))) };
  }

  test("volume-normalised, it has the tissue's own as its geometric mean", () => {
    expect(mapped([4e-4, 16e-4, 8e-4])).toMatchObject({ values: [0.1, 0.2, 0.4], clamped: undefined });
  });

  test("scaled directly, it is the same from any unit of diffusivity, and needs one", () => {
    for (const unit of [1e-3, 1, 1e-9])
      expect(mapped([0.5 * unit, unit, 2 * unit], { mapping: "direct" }).values).toEqual([0.422, 0.844, 1.688]);
    expect(mapped([3e-3, 3e-3, 3e-3], { mapping: "direct" })).toMatchObject({ values: [2, 2, 2], clamped: "extreme" });
    expect(() => mapped([20, 30, 40], { mapping: "direct" })).toThrow(/no known unit/);
    expect(() => mapped([1, 1, 1], { mapping: "direct" }, { isShapeOnly: true })).toThrow(/FA and V1/);
  });

  test("at a fixed ratio, it takes only the direction, where there is one", () => {
    expect(mapped([4e-4, 9e-4, 5e-4], { mapping: "fixed", ratio: 8 }).values).toEqual([0.1, 0.1, 0.8]);
    expect(mapped([7e-4, 7.2e-4, 7e-4], { mapping: "fixed" }).values).toEqual([0.2, 0.2, 0.2]);
  });

  test("is clamped where the fit is negative or extreme", () => {
    expect(mapped([-1e-4, 1e-3, 0], { ratio: 8 })).toMatchObject({ values: [0.1, 0.1, 0.8], clamped: "not positive" });
    expect(mapped([1e-6, 1e-3, 1e-6], { ratio: 8 })).toMatchObject({ values: [0.1, 0.1, 0.8], clamped: "extreme" });
    expect(mapped([-1e-3, -1e-3, 1e-4])).toMatchObject({ values: [0.2, 0.2, 0.2], clamped: "not positive" });
  });
});
