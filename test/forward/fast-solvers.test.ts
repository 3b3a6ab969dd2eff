import { describe, expect, onTestFinished, test, vi } from "vitest";
import { InputError } from "../../core/errors.js";
import { makeModel } from "../../core/head/placing/index.js";
import { maximum } from "../../core/math/statistics.js";
import type { Model } from "../../core/model/model.js";
import { quietTask } from "../../core/task.js";
import { predictForward } from "../../host/forward.js";
import { sphereElectrodes, sphereHead, sphereModel, spiralPoints, THREE_LAYERS } from "../../testbed/heads.js";
import { caseModel, solved } from "../../testbed/solve.js";
import { noShared } from "../support/needs.js";
import { listeningTask } from "../support/run.js";

const FAST = ["hodlr", "calderon"] as const;
const SOURCES = Float64Array.of(...spiralPoints(10, 0.02), ...spiralPoints(30, 0.082));
const spheres = (level: number, ratio = 30, electrodes = 32) =>
  sphereModel(THREE_LAYERS.with(1, { radius: 0.092, conductivity: 0.33 / ratio }), level, electrodes, SOURCES);

async function expectLikeDense(model: Model, tolerances = [1e-3]) {
  const { gain } = await solved(model);
  for (const tolerance of tolerances) {
    for (const solver of FAST) {
      const { errors, stats } = await solved(model, { solver, tolerance });
      expect(maximum(errors(gain)), `${solver} at ${tolerance}`).toBeLessThan(tolerance);
      expect(stats.iterations).toBeLessThanOrEqual(50);
    }
  }
}

test.each([15, 1000])("with a skull of 1/%i, each solver keeps its tolerance", (ratio) =>
  expectLikeDense(spheres(3, ratio), ratio === 15 ? [1e-2, 1e-4] : [1e-3]),
);

test.each([
  { level: 0, electrodes: 100 },
  { level: 1, electrodes: 64 },
  { level: 2, electrodes: 2 },
  { level: 2, electrodes: 150 },
])("they cope with $electrodes electrodes on spheres of level $level", ({ level, electrodes }) =>
  expectLikeDense(sphereModel(THREE_LAYERS, level, electrodes, spiralPoints(8, 0.04))),
);

test("a tolerance beyond single precision is met as far as it can be, with a warning", async () => {
  const model = spheres(2);
  const { gain } = await solved(model);
  for (const solver of FAST) {
    const task = listeningTask();
    expect(maximum((await solved(model, { solver, tolerance: 1e-9 }, task)).errors(gain))).toBeLessThan(2e-5);
    expect(task.warnings.join()).toMatch(/single precision/);
  }
});

test("refining the mesh does not add to Calderón's iterations, and the matrices grow far less than n²", async () => {
  const [coarse, fine] = [
    (await solved(spheres(3), { solver: "calderon" })).stats,
    (await solved(spheres(4), { solver: "calderon" })).stats,
  ];
  expect(fine.iterations).toBeLessThanOrEqual(1.25 * coarse.iterations!);
  expect(fine.storedBytes).toBeLessThan(8 * coarse.storedBytes);
});

test("auto takes the dense solver for a small head and a fast one for a large head, and says so", async () => {
  const task = listeningTask();
  expect((await solved(spheres(2), { solver: "auto" }, task)).stats.solver).toBe("dense");
  expect(task.notes.join()).toMatch(/1,126 unknowns, by the dense solver/);
  expect(predictForward(spheres(4), {}).solver).toBe("calderon");
});

test("too little memory is refused before any work, with the solver that would fit", async () => {
  vi.stubEnv("HEADFIELD_MEMORY_GB", "4");
  onTestFinished(() => void vi.unstubAllEnvs());
  const stages = new Set<string>();
  const run = solved(spheres(5), { threads: 2 }, { ...quietTask, progress: (stage) => stages.add(stage) });
  await expect(run).rejects.toThrow(
    /dense solver would need about [\d.]+ GB, and 4 GB is available. The calderon solver needs/,
  );
  expect([...stages]).toEqual(["Setting up the equations"]);
});

test.each([
  { tolerance: 0 },
  { tolerance: NaN },
  { threads: 0 },
  { threads: 1.5 },
  { solver: "lu" },
  { solver: "calderon", formulation: "indirect" },
])("%o is refused as bad input", (options) => expect(solved(spheres(1), options as never)).rejects.toThrow(InputError));

test("cancelling rejects with the signal's reason", async () => {
  const controller = new AbortController();
  const progress = (stage: string) => stage.startsWith("Assembling") && controller.abort(new Error("enough"));
  await expect(solved(spheres(4), {}, { ...quietTask, signal: controller.signal, progress })).rejects.toThrow("enough");
});

describe.skipIf(noShared())("real and irregular heads", () => {
  test.each(["sample-642", "skull-hole", "white-matter"])("%s is within the tolerance at every source", async (name) =>
    expectLikeDense(await caseModel(name)),
  );

  test("so is sample-2562, whose HODLR factors take at most 0.2 n² floats, and 0.25 n² with their compressed matrix", async () => {
    const model = await caseModel("sample-2562");
    const { gain } = await solved(model);
    const [hodlr, calderon] = [await solved(model, { solver: "hodlr" }), await solved(model, { solver: "calderon" })];
    for (const { errors } of [hodlr, calderon]) expect(maximum(errors(gain))).toBeLessThan(1e-3);
    expect(hodlr.stats.factorBytes! / 4).toBeLessThan(0.2 * hodlr.stats.unknowns ** 2);
    expect(hodlr.stats.storedBytes / 4).toBeLessThan(0.25 * hodlr.stats.unknowns ** 2);
    expect(calderon.stats.iterations).toBeLessThanOrEqual(50);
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
