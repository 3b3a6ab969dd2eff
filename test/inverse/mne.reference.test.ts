import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { normalize, pointAt } from "../../core/geometry/vector.js";
import { selectGain } from "../../core/inverse/gain.js";
import { makeInverse } from "../../core/inverse/index.js";
import { makeWhitener } from "../../core/inverse/whitener.js";
import { gram, scaled } from "../../core/math/rows.js";
import { normals, seededRandom } from "../../core/math/sampling.js";
import { maximum } from "../../core/math/statistics.js";
import { applyFilter } from "../../core/signal/filter.js";
import { powerSpectrum } from "../../core/signal/spectrum.js";
import { quietTask } from "../../core/task.js";
import { packagePath } from "../../host/package.js";
import { CAP_32, dipoleField, exactLeadfield, shellGrid, sphereBackground, sphereCap } from "../../testbed/eeg.js";
import { PYTHON } from "../../testbed/machine.js";
import { noMne } from "../support/needs.js";

const worstError = (ours: Float64Array, theirs: number[]) =>
  maximum(ours.map((value, i) => Math.abs(value - theirs[i]))) / maximum(theirs.map(Math.abs));

describe.skipIf(noMne())("against MNE-Python", () => {
  const cap = sphereCap(CAP_32);
  const positions = shellGrid(0.014);
  const radial = Float64Array.from(positions, (_, i) => normalize(pointAt(positions, Math.floor(i / 3)))[i % 3]);
  const leadfield = exactLeadfield(cap, positions, radial);
  const background = sphereBackground(cap, 10, 100);
  const covariance = gram(background).map((row) => scaled(row, 1e-3));
  const potentials = dipoleField(cap, [0.05, 0.02, 0.03], [2e-7, 1e-7, 0]).map((value, e) => value + background[e][0]);
  const samples = normals(seededRandom(1), 15000);
  let reference: Record<string, number[]>;

  beforeAll(() => {
    const folder = mkdtempSync(join(tmpdir(), "headfield-mne-"));
    const gain = selectGain(leadfield, [...cap.keys()], "free").rows;
    const arrays = { samples, gain, positions, normals: radial, potentials, covariance };
    const file = join(folder, "given.json");
    writeFileSync(
      file,
      JSON.stringify(arrays, (_, value) => (value instanceof Float64Array ? [...value] : value)),
    );
    reference = JSON.parse(
      execFileSync(PYTHON, [packagePath("test/inverse/mne_reference.py"), file], { maxBuffer: 1e8 }).toString(),
    );
    return () => rmSync(folder, { recursive: true });
  });

  test.each([
    ["band", { lowHz: 0.5, highHz: 80 }, 500],
    // At this rate the mains has no harmonics, which we would notch too.
    ["notch", { notchHz: 50 }, 125],
  ])("the %s filter agrees away from the ends, which the two pad differently", (name, filter, rateHz) => {
    const ours = applyFilter(samples, filter, rateHz);
    expect(worstError(ours.subarray(5000, 10000), reference[name].slice(5000, 10000))).toBeLessThan(1e-8);
  });

  test("the spectrum agrees", () => {
    expect(worstError(powerSpectrum([samples], 500).density.subarray(8), reference.spectrum.slice(8))).toBeLessThan(
      1e-3,
    );
  });

  test.each([
    ["sloreta", "fixed"],
    ["eloreta", "fixed"],
    ["eloreta", "free"],
    ["mne", "fixed"],
    ["mne", "free"],
    ["dspm", "fixed"],
    ["dspm", "free"],
  ] as const)("%s with %s orientations agrees in value at every source", async (method, orientation) => {
    const whitener = makeWhitener(covariance, { removed: [new Float64Array(cap.length).fill(1)], shrinkage: 0 });
    const inverse = await makeInverse(
      selectGain(leadfield, [...cap.keys()], orientation),
      whitener,
      { method },
      quietTask,
    );
    const [map] = await inverse.maps([[potentials]], quietTask);
    expect(worstError(map, reference[`${method} ${orientation}`])).toBeLessThan(2e-5);
  });
});
