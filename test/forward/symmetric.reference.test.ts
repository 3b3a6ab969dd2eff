import { describe, expect, test } from "vitest";
import type { Sphere } from "../../core/forward/spheres/series.js";
import { maximum, median } from "../../core/math/statistics.js";
import { sphereGain, sphereModel, spiralPoints, THREE_LAYERS } from "../../testbed/heads.js";
import { caseGain, caseModel, solved } from "../../testbed/solve.js";
import { noShared } from "../support/needs.js";

const ELECTRODES = spiralPoints(32, 0.1);
const SOURCES = spiralPoints(12, 0.045);
const FOUR_LAYERS: Sphere[] = [
  { radius: 0.08, conductivity: 0.33 },
  { radius: 0.085, conductivity: 1.79 },
  { radius: 0.092, conductivity: 0.008 },
  { radius: 0.1, conductivity: 0.43 },
];

describe("the series", () => {
  test.skipIf(noShared())("equals another program's", async () => {
    const { electrodes, sources } = await caseModel("spheres-642");
    const onSphere = Float64Array.from(
      electrodes.flatMap(({ position }) => position.map((x) => (0.1 * x) / Math.hypot(...position))),
    );
    const gain = sphereGain(
      THREE_LAYERS.with(1, { radius: 0.092, conductivity: 0.33 / 80 }),
      onSphere,
      sources.positions,
    );
    const exact = caseGain("spheres-642", "exact.npy");
    expect(maximum(gain.map((value, k) => Math.abs(value - exact[k])))).toBeLessThan(1e-5 * maximum(exact));
  });
});

test.each([
  { name: "one layer", layers: [{ radius: 0.1, conductivity: 0.33 }], levels: [2, 3, 4] },
  { name: "three layers", layers: THREE_LAYERS, levels: [2, 3, 4] },
  { name: "four layers", layers: FOUR_LAYERS, levels: [1, 2, 3] },
])("with $name, the error falls about four times with each refinement", async ({ layers, levels }) => {
  const exact = sphereGain(layers, ELECTRODES, SOURCES);
  const errors = [];
  for (const level of levels)
    errors.push(
      median((await solved(sphereModel(layers, level, ELECTRODES, SOURCES), { solver: "auto" })).errors(exact)),
    );
  for (const k of [0, 1]) {
    expect(errors[k] / errors[k + 1]).toBeGreaterThan(3);
    expect(errors[k] / errors[k + 1]).toBeLessThan(5.5);
  }
  expect(errors[2]).toBeLessThan(0.01);
});

describe.skipIf(noShared())("against references", () => {
  test("three spheres are as exact as OpenMEEG's at every depth", async () => {
    const errors = (await solved(await caseModel("spheres-642"), { solver: "auto" })).errors(
      caseGain("spheres-642", "exact.npy"),
    );
    [0.007, 0.008, 0.01, 0.0145, 0.023].forEach((bound, depth) =>
      expect(median(errors.subarray(20 * depth, 20 * depth + 20))).toBeLessThan(bound),
    );
  });

  test.each(["sample-642", "sample-2562"])("%s agrees with OpenMEEG", async (name) => {
    const errors = (await solved(await caseModel(name, "probes.json"), { solver: "auto" })).errors(
      caseGain(name, "openmeeg.npy"),
    );
    expect(median(errors)).toBeLessThan(1e-3);
    expect(maximum(errors)).toBeLessThan(5e-3);
  });

  test("a skull of 0.7 mm needs no tighter quadrature", async () => {
    const model = await caseModel("spm-2562");
    const { gain } = await solved(model, { solver: "calderon", quadrature: "tight" });
    expect(maximum((await solved(model, { solver: "calderon" })).errors(gain))).toBeLessThan(5e-3);
  });
});
