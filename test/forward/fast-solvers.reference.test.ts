import { describe, expect, test } from "vitest";
import { makeModel } from "../../core/head/placing/index.js";
import { maximum } from "../../core/math/statistics.js";
import { quietTask } from "../../core/task.js";
import { sphereElectrodes, sphereHead, spiralPoints, THREE_LAYERS } from "../../testbed/heads.js";
import { caseModel, solved } from "../../testbed/solve.js";
import { noShared } from "../support/needs.js";
import { expectLikeDense, FEW_ITERATIONS, SOURCES, spheres } from "./like-dense.js";

test.each([15, 1000])("with a skull of 1/%i, each solver keeps its tolerance", (ratio) =>
  expectLikeDense(spheres(3, ratio), { tolerances: ratio === 15 ? [1e-2, 1e-4] : [1e-3] }),
);

test("refining the mesh does not add to Calderón's iterations, and the matrices grow far less than n²", async () => {
  const [coarse, fine] = [
    (await solved(spheres(3), { solver: "calderon" })).stats,
    (await solved(spheres(4), { solver: "calderon" })).stats,
  ];
  expect(fine.iterations).toBeLessThanOrEqual(1.25 * coarse.iterations!);
  expect(fine.storedBytes).toBeLessThan(8 * coarse.storedBytes);
});

describe.skipIf(noShared())("real and irregular heads", () => {
  test.each([
    { name: "sample-642" },
    // Junctions double the count, to 32.
    { name: "skull-hole", iterations: 40 },
    { name: "white-matter" },
  ])("$name is within the tolerance at every source", async ({ name, iterations }) =>
    expectLikeDense(await caseModel(name), { iterations }),
  );

  test("so is sample-2562, whose HODLR factors take at most 0.2 n² floats, and 0.25 n² with their compressed matrix", async () => {
    const model = await caseModel("sample-2562");
    const { gain } = await solved(model);
    const [hodlr, calderon] = [await solved(model, { solver: "hodlr" }), await solved(model, { solver: "calderon" })];
    for (const { errors } of [hodlr, calderon]) expect(maximum(errors(gain))).toBeLessThan(1e-3);
    expect(hodlr.stats.factorBytes! / 4).toBeLessThan(0.2 * hodlr.stats.unknowns ** 2);
    expect(hodlr.stats.storedBytes / 4).toBeLessThan(0.25 * hodlr.stats.unknowns ** 2);
    expect(calderon.stats.iterations).toBeLessThanOrEqual(FEW_ITERATIONS);
  });

  test("HODLR solves the indirect formulation too", async () => {
    const model = await caseModel("sample-642", "probes.json");
    const { gain } = await solved(model, { formulation: "indirect" });
    expect(maximum((await solved(model, { formulation: "indirect", solver: "hodlr" })).errors(gain))).toBeLessThan(
      1e-3,
    );
  });
});

test("implanted electrodes, and sources in the skull and scalp, keep the tolerance too", () => {
  const layers = THREE_LAYERS.with(1, { radius: 0.092, conductivity: 0.0018 });
  const positions = Float64Array.of(...spiralPoints(19, 0.1), ...spiralPoints(6, 0.05));
  const electrodes = {
    ...sphereElectrodes(layers, positions),
    implanted: Array.from({ length: 25 }, (_, e) => e >= 19),
  };
  const sources = Float64Array.of(...SOURCES, ...spiralPoints(10, 0.089), ...spiralPoints(10, 0.096));
  return expectLikeDense(makeModel(sphereHead(layers, 3), electrodes, { positions: sources }, quietTask));
});
