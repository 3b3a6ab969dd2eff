import * as fs from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { maximum } from "../../core/math/statistics.js";
import { quietTask } from "../../core/task.js";
import { diskStore } from "../../host/cache/disk.js";
import { sphereModel, THREE_LAYERS } from "../../testbed/heads.js";
import { solved } from "../../testbed/solve.js";
import { listeningTask, scratchFolder } from "../support/run.js";
import { expectReuse, filesIn, SOURCES } from "./reuse.js";

vi.mock("node:fs", { spy: true });
afterEach(() => void vi.unstubAllEnvs());

const value = (fill: number) => ({
  name: "é",
  nested: [{ floats: new Float32Array(1000).fill(fill) }],
  odd: Uint8Array.of(1, 2, 3),
  none: null,
});

test("new sources need no solve, a new cap no factors, and a new head both", () => expectReuse("dense", 1));

test("runs at once share a cache, a damaged entry is computed again, and no-cache leaves it alone", async () => {
  const folder = scratchFolder();
  vi.stubEnv("HEADFIELD_CACHE", folder);
  const model = sphereModel(THREE_LAYERS, 1, 16, SOURCES);
  const { gain } = await solved(model);
  expect(filesIn(folder)).toEqual([]);
  for (const { errors } of await Promise.all([1, 2, 3].map(() => solved(model, { cache: true }))))
    expect(maximum(errors(gain))).toBeLessThan(1e-6);
  expect(filesIn(folder)).toHaveLength(2);

  for (const file of filesIn(folder))
    fs.writeFileSync(
      file,
      fs.readFileSync(file).map((byte, k, all) => (k === all.length - 99 ? ~byte : byte)),
    );
  const task = listeningTask();
  const again = await solved(model, { cache: true }, task);
  expect([again.stats.reused, task.notes.join()]).toEqual(["nothing", expect.stringContaining("damaged")]);
  expect(maximum(again.errors(gain))).toBeLessThan(1e-6);
  expect((await solved(model, { cache: true })).stats.reused).toBe("solution");
});

describe("the store", () => {
  test("gives back what was put, or nothing if any byte is changed or cut", async () => {
    const folder = scratchFolder();
    const store = diskStore({ folder, maxBytes: 1e6 }, quietTask);
    store.put(["key", Float64Array.of(1)], value(7));
    expect(store.get(["key", Float64Array.of(1)])).toEqual(value(7));
    expect(store.get(["key", Float64Array.of(2)])).toBeUndefined();
    const [file] = filesIn(folder);
    const whole = fs.readFileSync(file);
    await fc.assert(
      fc.property(fc.oneof(fc.nat(250), fc.nat(whole.length - 1)), fc.integer({ min: 0, max: 255 }), (at, flip) => {
        fs.writeFileSync(
          file,
          flip === 0 ? whole.subarray(0, at) : whole.map((byte, k) => (k === at ? byte ^ flip : byte)),
        );
        expect(store.get(["key", Float64Array.of(1)])).toBeUndefined();
      }),
      { numRuns: 300 },
    );
  });

  test("keeps within its size by forgetting the least used, and removes only its own files", () => {
    const folder = scratchFolder();
    const store = diskStore({ folder, maxBytes: 14_000 }, quietTask);
    const [abandoned, foreign] = [
      join(folder, `${"a".repeat(64)}.${"b".repeat(12)}.draft`),
      join(folder, "thesis.entry"),
    ];
    for (const file of [abandoned, foreign]) fs.writeFileSync(file, "x");
    const anHourPasses = () =>
      filesIn(folder).forEach((file) => fs.utimesSync(file, 0, fs.statSync(file).mtimeMs / 1000 - 3600));
    for (const key of [1, 2, 3]) {
      anHourPasses();
      store.put(key, value(key));
    }
    anHourPasses();
    store.get(1);
    store.put(4, value(4));
    expect([1, 2, 3, 4].map((key) => store.get(key) !== undefined)).toEqual([true, false, true, true]);
    expect([abandoned, foreign].map(fs.existsSync)).toEqual([false, true]);
    store.put(5, new Float32Array(5000));
    expect([store.get(5), store.get(4)]).toEqual([undefined, value(4)]);
  });

  test("warns once of a full disk, and leaves no draft", () => {
    const [folder, task] = [scratchFolder(), listeningTask()];
    const store = diskStore({ folder, maxBytes: 1e6 }, task);
    vi.mocked(fs.writeFileSync).mockImplementationOnce(() => {
      throw new Error("ENOSPC: no space left on device");
    });
    for (const key of [1, 2]) store.put(key, value(key));
    expect(task.warnings).toEqual([expect.stringContaining("no space left")]);
    expect(filesIn(folder)).toEqual([]);
  });
});
