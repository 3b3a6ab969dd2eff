import { afterEach, expect, test, vi } from "vitest";
import { predictRun } from "../../core/forward/bem/solve/run.js";
import { completeSettings } from "../../core/forward/options.js";
import { machineWith } from "../../host/machine.js";
import { sphereModel, spiralPoints, THREE_LAYERS } from "../../testbed/heads.js";

afterEach(() => {
  delete process.versions.electron;
  vi.unstubAllEnvs();
});

test("under Electron, two teams' memories and a run's buffers fit its limits, whatever the computer has", () => {
  vi.stubEnv("HEADFIELD_MEMORY_GB", "500");
  expect(machineWith(200)).toEqual({ threads: 200, memoryBytes: 500e9 });
  process.versions.electron = "46.0.0";
  const { threads, memoryBytes } = machineWith(200);
  expect(2 * threads).toBeLessThan(124);
  expect(memoryBytes).toBeLessThan(15 * 2 ** 30);
  vi.stubEnv("HEADFIELD_MEMORY_GB", "3");
  expect(machineWith(4)).toMatchObject({ threads: 4, memoryBytes: 3e9, isCappedByElectron: false });
});

test("a run that only Electron cannot hold is sent to the command", () => {
  vi.stubEnv("HEADFIELD_MEMORY_GB", "500");
  // The leadfield of 1,000 electrodes and 300,000 sources is planned at 18 GB.
  const [small, count] = [sphereModel(THREE_LAYERS, 1, 1000, spiralPoints(1, 0.03)), 300_000];
  const model = {
    ...small,
    sources: { ...small.sources, tissues: new Int32Array(count).fill(small.sources.tissues[0]) },
  };
  const plan = () => predictRun(model, completeSettings({}), machineWith(2));
  expect(plan().bytes).toBeGreaterThan(15 * 2 ** 30);
  process.versions.electron = "46.0.0";
  expect(plan).toThrow(/15 GB is available.*headfield command/);
});
