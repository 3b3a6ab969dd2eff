import { expect, onTestFinished, test, vi } from "vitest";
import { InputError } from "../../core/errors.js";
import { maximum } from "../../core/math/statistics.js";
import { quietTask } from "../../core/task.js";
import { predictForward } from "../../host/forward.js";
import { sphereModel, spiralPoints, THREE_LAYERS } from "../../testbed/heads.js";
import { solved } from "../../testbed/solve.js";
import { listeningTask } from "../support/run.js";
import { expectLikeDense, FAST, spheres } from "./like-dense.js";

test.each([
  { level: 0, electrodes: 100 },
  { level: 1, electrodes: 64 },
  // A small block learns less at each step: 27 iterations with the preconditioner, and 157 without.
  { level: 2, electrodes: 2, iterations: 40 },
  { level: 2, electrodes: 150 },
])("they cope with $electrodes electrodes on spheres of level $level", ({ level, electrodes, iterations }) =>
  expectLikeDense(sphereModel(THREE_LAYERS, level, electrodes, spiralPoints(8, 0.04)), { iterations }),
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
