import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { mapEigenvalues, matrixOf } from "../../core/geometry/matrix3.js";
import { distance, dot, normalize, pointAt, scale, type Vec3 } from "../../core/geometry/vector.js";
import { blockGrams, blockPowers } from "../../core/inverse/blocks.js";
import { fitDipole } from "../../core/inverse/dipole-fit.js";
import { gainColumns, selectGain } from "../../core/inverse/gain.js";
import { crossChecksOf, makeInverse } from "../../core/inverse/index.js";
import { peakAt } from "../../core/inverse/peak.js";
import { regionDepth, regionOf } from "../../core/inverse/uncertainty/region.js";
import { makeWhitener } from "../../core/inverse/whitener.js";
import { argMax, gram, identityRows, inner, mean, product, scaled, times, transposed } from "../../core/math/rows.js";
import { normals, seededRandom } from "../../core/math/sampling.js";
import { sourceCount } from "../../core/model/sources.js";
import { mapOnGrid, mapOnPoints } from "../../core/report/resample.js";
import { quietTask } from "../../core/task.js";
import { CAP_32, dipoleField, exactLeadfield, shellGrid, sphereCap } from "../../testbed/eeg.js";
import { peakSources } from "../../testbed/peaks.js";

const cap = sphereCap(CAP_32);
const all = [...cap.keys()];
const positions = shellGrid(0.014);
const radial = Float64Array.from(positions, (_, i) => normalize(pointAt(positions, Math.floor(i / 3)))[i % 3]);
const leadfield = exactLeadfield(cap, positions, radial);
const constant = (count: number) => [new Float64Array(count).fill(1)];
const white = makeWhitener(identityRows(cap.length, 1e-12), { removed: constant(cap.length) });
const randomRows = (rows: number, columns: number, seed: number) => {
  const random = seededRandom(seed);
  return Array.from({ length: rows }, () => normals(random, columns));
};

describe.each(["sloreta", "eloreta", "dipole"] as const)("%s finds every noiseless source exactly", (method) => {
  test.each(["free", "fixed"] as const)(
    "with %s orientations, any noise, reference and channels",
    async (orientation) => {
      const cases = fc.record({
        seed: fc.nat(1e6),
        snr: fc.double({ min: 0.3, max: 100, noNaN: true }),
        used: fc.subarray(all, { minLength: 14 }),
        offset: fc.double({ min: -1e-4, max: 1e-4, noNaN: true }),
      });
      const property = fc.property(cases, async ({ seed, snr, used, offset }) => {
        const gain = selectGain(leadfield, used, orientation);
        const noise = gram(randomRows(used.length, 60, seed).map((row) => scaled(row, 1e-7)));
        const inverse = await makeInverse(
          gain,
          makeWhitener(noise, { removed: constant(used.length) }),
          { method, snr },
          quietTask,
        );
        const moments = randomRows(sourceCount(gain), gain.width, seed + 1);
        const fields = moments.map((moment, k) =>
          times(gainColumns(gain, k), scaled(moment, 1e-8)).map((v) => v + offset),
        );
        const found = await peakSources(
          inverse,
          fields.map((field) => [field]),
          quietTask,
        );
        expect(found).toEqual([...found.keys()]);
      });
      await fc.assert(property, { numRuns: 3 });
    },
  );
});

test("the peak has the source's orientation and its moment in A·m", async () => {
  const inverse = await makeInverse(selectGain(leadfield, all, "free"), white, { method: "sloreta" }, quietTask);
  const direction = normalize([1, -2, 0.5]);
  const peak = peakAt(inverse.gain, white, 77, dipoleField(cap, pointAt(positions, 77), scale(direction, 50e-9)));
  expect(dot(peak.orientation, direction)).toBeCloseTo(1, 9);
  expect(peak.moment / 50e-9).toBeCloseTo(1, 6);
  expect(peak.goodnessOfFit).toBeCloseTo(1, 9);
});

test("a score does not change with the unit of the data and noise, and a moment does", async () => {
  const field = dipoleField(cap, pointAt(positions, 20), [0, 0, 1e-8]);
  const top = async (method: "sloreta" | "mne", factor: number) => {
    const whitener = makeWhitener(identityRows(cap.length, 1e-12 * factor ** 2), { removed: constant(cap.length) });
    const inverse = await makeInverse(selectGain(leadfield, all, "free"), whitener, { method }, quietTask);
    const [map] = await inverse.maps([[scaled(field, factor)]], quietTask);
    return map[argMax(map)];
  };
  expect((await top("sloreta", 1000)) / (await top("sloreta", 1))).toBeCloseTo(1, 9);
  expect((await top("mne", 1000)) / (await top("mne", 1))).toBeCloseTo(1000, 6);
});

test.each(["free", "fixed"] as const)(
  "dSPM gives noise a power of 1 at every source, with %s orientations",
  async (orientation) => {
    // The maps' outer products sum to the covariance, so their powers sum to the noise's.
    const maps = randomRows(60, cap.length, 3);
    const whitener = makeWhitener(gram(transposed(maps)), { removed: constant(cap.length), shrinkage: 0 });
    const inverse = await makeInverse(selectGain(leadfield, all, orientation), whitener, { method: "dspm" }, quietTask);
    const [scores] = await inverse.maps([maps], quietTask);
    for (const score of scores) expect(score).toBeCloseTo(1, 9);
  },
);

test("a method is checked by the others that serve for it, in their order", () => {
  expect(crossChecksOf("sloreta")).toEqual(["eloreta", "mne", "dipole"]);
  expect(crossChecksOf("dspm")).toEqual(["sloreta", "eloreta", "mne", "dipole"]);
});

describe("the whitener", () => {
  const samples = randomRows(cap.length, 3000, 5).map((row, e) => scaled(row, 1e-6 * (1 + e / 8)));
  const covarianceOf = (rows: Float64Array[]) => gram(rows).map((row) => scaled(row, 1 / rows[0].length));

  test("removes the reference explicitly, whether or not the covariance has lost it", () => {
    const whitener = makeWhitener(covarianceOf(samples), { removed: constant(cap.length), shrinkage: 0 });
    expect(whitener.rows).toHaveLength(cap.length - 1);
    expect(Math.hypot(...times(whitener.rows, new Float64Array(cap.length).fill(1e-6)))).toBeLessThan(1e-12);
    for (const row of product(whitener.rows, samples)) expect(inner(row, row) / row.length).toBeCloseTo(1, 9);
  });

  test("finds rank that cleaning removed, even from a single-precision file, and still localises", async () => {
    const artefacts = randomRows(3, cap.length, 6).map((map) => map.map((value) => value - mean(map)));
    const cleaner = makeWhitener(identityRows(cap.length), { removed: [...constant(cap.length), ...artefacts] }).rows;
    const clean = (rows: Float64Array[]) => product(transposed(cleaner), product(cleaner, rows));
    const stored = covarianceOf(clean(samples)).map((row) => row.map(Math.fround));
    const whitener = makeWhitener(stored, { removed: constant(cap.length) });
    expect([whitener.rows.length, whitener.fullRank]).toEqual([cap.length - 4, cap.length - 1]);
    const inverse = await makeInverse(selectGain(leadfield, all, "free"), whitener, { method: "sloreta" }, quietTask);
    const field = transposed(clean(transposed([dipoleField(cap, pointAt(positions, 150), [1e-8, 0, 1e-8])])));
    expect(await peakSources(inverse, [field], quietTask)).toEqual([150]);
  });

  test("keeps every direction when the noise has few sources or few samples", () => {
    const removed = constant(cap.length);
    expect(makeWhitener(gram(randomRows(cap.length, 2, 7)), { removed }).rows).toHaveLength(cap.length - 1);
    const brief = makeWhitener(gram(randomRows(cap.length, 20, 7)), { removed, samples: 5 });
    expect(brief.rows).toHaveLength(cap.length - 1);
  });
});

describe("a fitted dipole", () => {
  const fine = exactLeadfield(
    cap,
    shellGrid(0.007, 0.03).filter((_, i, points) => points[i - (i % 3)] > 0.02),
  );
  const scan = makeInverse(selectGain(fine, all, "free"), white, { method: "dipole" }, quietTask);
  const fit = async (field: Float64Array) =>
    fitDipole((await scan).gain, white, (await peakSources(await scan, [[field]], quietTask))[0], field);

  test("lies between the sources, within 0.3 mm of the truth", async () => {
    const within = (min: number, max: number) => fc.double({ min, max, noNaN: true });
    const places = fc.tuple(within(0.035, 0.055), within(-0.03, 0.03), within(0, 0.035));
    const property = fc.property(places, async (place) => {
      const { position, moment, goodnessOfFit, source } = await fit(dipoleField(cap, place, [3e-8, 0, 4e-8]));
      expect(distance(position, place)).toBeLessThan(3e-4);
      expect(moment / 5e-8).toBeCloseTo(1, 1);
      expect(goodnessOfFit).toBeGreaterThan(0.9999);
      expect(source).toBeNull();
    });
    await fc.assert(property, { numRuns: 10 });
  });

  test("has the confidence volume that repeated noise fills", async () => {
    const place: Vec3 = [0.05, 0.003, 0.024];
    const field = dipoleField(cap, place, [1e-7, 0, 1e-7]);
    const fits = [];
    for (const noise of randomRows(80, cap.length, 9))
      fits.push(await fit(field.map((value, e) => value + 1e-6 * noise[e])));
    const { radii } = regionOf(
      place,
      fits.map(({ position }) => position),
    );
    const ratio = mean(fits.map((one) => one.confidenceVolume!)) / ((4 / 3) * Math.PI * radii[0] * radii[1] * radii[2]);
    expect(ratio).toBeGreaterThan(0.6);
    expect(ratio).toBeLessThan(1.7);
  });
});

test("a block's power agrees with a general eigensolver, and ignores a direction that is absent", async () => {
  await fc.assert(
    fc.property(fc.nat(1e6), (seed) => {
      const block = blockGrams(randomRows(5, 3, seed), 3);
      const expected = mapEigenvalues(
        matrixOf((i, j) => block[3 * i + j]),
        (value) => value ** -0.5,
      ).flat();
      blockPowers(block, 3, -0.5).forEach((value, i) => expect(value).toBeCloseTo(expected[i], 8));
    }),
  );
  expect([...blockPowers(Float64Array.of(4, 0, 0, 0, 0, 0, 0, 0, 16), 3, -0.5)]).toEqual([
    0.5, 0, 0, 0, 0, 0, 0, 0, 0.25,
  ]);
});

test("the region of Gaussian peaks is their 95 % ellipsoid", () => {
  const peaks = randomRows(4000, 3, 11).map(([x, y, z]): Vec3 => [0.002 * x, 0.004 * y, 0.008 * z]);
  const region = regionOf([0, 0, 0], peaks);
  [0.002, 0.004, 0.008].forEach((deviation, k) =>
    expect(Math.abs(region.radii[k] / (2.795 * deviation) - 1)).toBeLessThan(0.12),
  );
  expect(mean(peaks.map((peak) => Number(regionDepth(region, peak) <= 1)))).toBeCloseTo(0.95, 1);
});

test("a map on voxels or points is exact at the sources, and 0 far from them", () => {
  const sources = { positions: shellGrid(0.008) };
  const map = Float64Array.from({ length: sourceCount({ sources }) }, (_, k) => 1 + k);
  const points = Float64Array.of(...pointAt(sources.positions, 40), 0, 0, 0);
  expect([...mapOnPoints(sources, map, points)].map((value) => Number(value.toFixed(3)))).toEqual([41, 0]);
  const toWorld = { linear: matrixOf((i, j) => (i === j ? -0.004 : 0)), shift: pointAt(sources.positions, 40) };
  expect(mapOnGrid(sources, map, { size: [2, 2, 2], toWorld })[0]).toBeCloseTo(41, 3);
});
