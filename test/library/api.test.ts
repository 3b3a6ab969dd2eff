import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { maximum } from "../../core/math/statistics.js";
import * as library from "../../host/index.js";
import { encodeEdf } from "../../testbed/edf.js";
import { sphereGain, spiralPoints, THREE_LAYERS, writeSphereStudy } from "../../testbed/heads.js";
import { relativeErrors } from "../../testbed/relative-errors.js";
import { scratchFolder } from "../support/run.js";

const ELECTRODES = spiralPoints(32, 0.1);
const SOURCES = spiralPoints(20, 0.05);
const EXACT = sphereGain(THREE_LAYERS, ELECTRODES, SOURCES);

test("the library offers these names, which may be added to and never taken away", () => {
  expect(Object.keys(library).sort()).toEqual([
    "InputError",
    "checkStudy",
    "computeLeadfield",
    "localize",
    "readLeadfield",
    "version",
  ]);
});

test("computeLeadfield gives the gain in SI units, tells of its progress, and writes what readLeadfield reads", async () => {
  const folder = scratchFolder();
  const stages = new Set<string>();
  const out = join(folder, "head-fwd.fif");
  const result = await library.computeLeadfield(writeSphereStudy(folder, THREE_LAYERS, 2, ELECTRODES, SOURCES), {
    out,
    onProgress: (stage) => stages.add(stage),
  });
  expect(Object.keys(result).sort()).toEqual(["electrodes", "expectedErrors", "gain", "sources", "stats", "warnings"]);
  expect(maximum(relativeErrors(result.gain, EXACT, 20))).toBeLessThan(0.05);
  expect(result.gain.buffer).toBeInstanceOf(ArrayBuffer);
  expect([result.electrodes[0].name, result.sources.positions[2], result.stats.unknowns]).toEqual([
    "E1",
    expect.closeTo(SOURCES[2], 9),
    1126,
  ]);
  expect(stages).toContain("Factorising");
  expect(result.warnings.join()).toMatch(/fiducials|landmarks/);
  expect(maximum(relativeErrors((await library.readLeadfield(out)).gain, result.gain, 20))).toBeLessThan(1e-6);
});

test("checkStudy returns what computeLeadfield would throw", async () => {
  const good = await library.checkStudy(writeSphereStudy(scratchFolder(), THREE_LAYERS, 1, ELECTRODES, SOURCES));
  expect([good.problems, good.prediction?.unknowns]).toEqual([[], 286]);
  const study = writeSphereStudy(scratchFolder(), THREE_LAYERS, 1, ELECTRODES, Float64Array.of(0, 0, 0.01, 0, 0, 0.2));
  expect((await library.checkStudy(study)).problems).toEqual([
    expect.objectContaining({ cause: expect.stringContaining("outside") }),
  ]);
  await expect(library.computeLeadfield(study)).rejects.toThrow(library.InputError);
  expect((await library.checkStudy(`${study}.missing`)).problems).toHaveLength(1);
});

test.each<[keyof typeof library, unknown[], RegExp]>([
  ["computeLeadfield", ["s.json", { formulaton: "indirect" }], /^options: .* Did you mean "formulation"/],
  ["computeLeadfield", ["s.json", { electrodes: "other.tsv" }], /"electrodes" is unknown/],
  ["computeLeadfield", ["s.json", { out: "L.mat", format: "matlab" }], /"format" is "matlab"/],
  ["computeLeadfield", [{ version: 1, head: "template" }], /^study: /],
  ["checkStudy", ["s.json", { cache: "false" }], /true or false/],
  ["checkStudy", ["s.json", { signal: new AbortController() }], /Give an AbortSignal/],
  ["localize", [{ time: 1 }, { method: "dipole" }], /"method" is unknown/],
  ["readLeadfield", [], /^path: /],
])("%s refuses %j", async (name, args, message) => {
  const call = (library[name] as (...all: unknown[]) => Promise<unknown>)(...args);
  await expect(call).rejects.toThrow(library.InputError);
  await expect(call).rejects.toThrow(message);
});

test("a call that is aborted rejects with the signal's reason, and writes nothing", async () => {
  const folder = scratchFolder();
  const [study, out] = [writeSphereStudy(folder, THREE_LAYERS, 2, ELECTRODES, SOURCES), join(folder, "L.npy")];
  const [controller, reason] = [new AbortController(), new Error("enough")];
  const { signal } = controller;
  const onProgress = (stage: string) => void (stage === "Factorising" && controller.abort(reason));
  await expect(library.computeLeadfield(study, { out, cache: false, signal, onProgress })).rejects.toBe(reason);
  await expect(library.checkStudy("none.json", { signal })).rejects.toBe(reason);
  expect(existsSync(out)).toBe(false);
});

test("localize finds a source, and names a misspelt setting", async () => {
  const folder = scratchFolder();
  const study = writeSphereStudy(folder, THREE_LAYERS, 2, ELECTRODES, SOURCES);
  const recording = join(folder, "spike.edf");
  const signals = Array.from({ length: 32 }, (_, e) => ({
    label: `E${e + 1}`,
    rateHz: 200,
    samples: Float64Array.from(
      { length: 800 },
      (_, k) => 1e-6 * EXACT[e * 60 + 3 * 7] * Math.exp(-(((k - 400) / 4) ** 2)),
    ),
  }));
  writeFileSync(recording, encodeEdf({ signals }));
  expect((await library.localize({ recording, time: 2 }, { study })).peak.source).toBe(7);
  await expect(library.localize({ recording, tiem: 2 } as never, { study })).rejects.toThrow(/"time"/);
});
