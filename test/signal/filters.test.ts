import * as fc from "fast-check";
import { expect, test } from "vitest";
import { argMax, gram, inner, product, rootMeanSquare, transposed } from "../../core/math/rows.js";
import { normals, seededRandom } from "../../core/math/sampling.js";
import { maximum } from "../../core/math/statistics.js";
import { applyFilter, type Filter } from "../../core/signal/filter.js";
import { applyMontage, displayMontage } from "../../core/signal/montages.js";
import { dominantRhythm, mainsFrequency, powerSpectrum } from "../../core/signal/spectrum.js";
import { makeFeed, readWindow } from "../../core/signal/traces.js";
import { CAP_19, memoryRecording } from "../../testbed/eeg.js";

const RATE = 500;
const sine = (hz: number, seconds = 40) =>
  new Float64Array(seconds * RATE).map((_, i) => Math.sin((2 * Math.PI * hz * i) / RATE));
const noise = (count: number, seed = 1) => normals(seededRandom(seed), count);
const BAND = { lowHz: 0.5, highHz: 80, notchHz: 50 };

test.each<[Filter, number, number]>([
  [BAND, 0.5, 0.5],
  [BAND, 10, 1],
  [BAND, 80, 0.5],
  [BAND, 50, 0],
  [BAND, 100, 0],
  [{ notchHz: 60 }, 61, 0.5],
  [{ rhythmHz: 6 }, 6, 1],
  [{ rhythmHz: 12 }, 13, 0.52],
])("%o passes %d Hz with gain %d and no delay", (filter, hz, gain) => {
  const [input, output] = [sine(hz), applyFilter(sine(hz), filter, RATE)].map((row) => row.subarray(5000, 15000));
  expect(maximum(output.map((value, i) => Math.abs(value - gain * input[i])))).toBeLessThan(0.01);
});

test("a pulse stays where it is, and symmetric", () => {
  const pulse = new Float64Array(8001).map((_, i) => Number(i === 4000));
  const output = applyFilter(pulse, BAND, RATE);
  expect(argMax(output)).toBe(4000);
  for (const lag of [1, 10, 300]) expect(output[4000 + lag]).toBeCloseTo(output[4000 - lag], 6);
});

test("hum of any phase is removed right up to a recording's ends", async () => {
  const property = fc.property(
    fc.double({ min: 0, max: 7, noNaN: true }),
    fc.integer({ min: 1500, max: 1600 }),
    (phase, count) => {
      const hum = new Float64Array(count).map((_, i) => Math.sin((2 * Math.PI * 50.02 * i) / RATE + phase));
      expect(maximum(applyFilter(hum, BAND, RATE).map(Math.abs))).toBeLessThan(0.05);
    },
  );
  await fc.assert(property, { numRuns: 20 });
});

test("any page of a recording equals the same samples of the whole, filtered at once", async () => {
  const samples = noise(30 * RATE).map((value) => value + 1000);
  const whole = applyFilter(samples, BAND, RATE);
  const feed = makeFeed(memoryRecording(["Cz"], [samples], RATE), [0], BAND);
  const property = fc.property(fc.integer({ min: 0, max: 29 * RATE }), async (first) => {
    const { rows } = await readWindow(feed, first / RATE, 1);
    expect(maximum(rows[0].map((value, i) => Math.abs(value - whole[first + i])))).toBeLessThan(2e-3);
  });
  await fc.assert(property, { numRuns: 20 });
});

test("a step at a gap or a boundary mark does not ring, and the gap is blank", async () => {
  const steps = new Float64Array(15 * RATE).map((_, i) => Math.floor(i / (5 * RATE)) * 1e-3);
  const segments = [
    { start: 0, duration: 10 },
    { start: 12, duration: 5 },
  ];
  const recording = memoryRecording(["Cz"], [steps], RATE, [{ time: 5, duration: 0, label: "BAD boundary" }], {
    segments,
  });
  const [page] = (await readWindow(makeFeed(recording, [0], BAND), 0, 18)).rows;
  expect(maximum(page.filter(Number.isFinite).map(Math.abs))).toBeLessThan(1e-12);
  expect([9.9, 10.1, 11.9, 12.1, 17.1].map((time) => Number.isNaN(page[Math.round(time * RATE)]))).toEqual([
    false,
    true,
    true,
    false,
    true,
  ]);
});

test("a spectrum holds the signal's power, and shows the mains and the rhythm", () => {
  const background = noise(40 * RATE);
  const withSine = (hz: number) => powerSpectrum([sine(hz).map((value, i) => value + background[i])], RATE);
  const { density, stepHz } = withSine(60);
  expect(density.reduce((sum, value) => sum + value * stepHz, 0)).toBeCloseTo(0.5 + rootMeanSquare(background) ** 2, 1);
  expect([50, 60, 7].map((hz) => mainsFrequency(withSine(hz)))).toEqual([50, 60, undefined]);
  expect(dominantRhythm(withSine(6.6))).toBeCloseTo(6.6, 0);
});

test("montages are made from whatever the channels are called", () => {
  const names = CAP_19.map((name) => `EEG ${{ T7: "T3", P7: "T5" }[name] ?? name}-REF`);
  const rows = names.map((_, i) => Float64Array.of(i));
  const banana = displayMontage("longitudinal", names);
  expect(banana).toHaveLength(18);
  expect(banana[1].label).toBe("F7-T3");
  expect(applyMontage(banana, rows)[1][0]).toBe(CAP_19.indexOf("F7") - CAP_19.indexOf("T7"));
  expect(displayMontage("transverse", names)).toHaveLength(18);
  expect(applyMontage(displayMontage("average", names, [names[18]]), rows)[18][0]).toBeCloseTo(18 - 8.5, 12);
  expect(displayMontage("cz", names)).toHaveLength(18);
  expect(displayMontage("ears", names)).toEqual([]);
  expect(displayMontage("average", ["Fp1-F7", "F7-T7"])).toEqual([]);
});

test("the blocked products equal plain sums at every size", async () => {
  const size = fc.integer({ min: 1, max: 9 });
  await fc.assert(
    fc.property(size, size, size, (m, k, n) => {
      const [a, b] = [
        Array.from({ length: m }, (_, i) => noise(k, i)),
        Array.from({ length: n }, (_, i) => noise(k, 10 + i)),
      ];
      product(a, transposed(b)).forEach((row, i) =>
        row.forEach((value, j) => expect(value).toBeCloseTo(inner(a[i], b[j]), 12)),
      );
      gram(a).forEach((row, i) => row.forEach((value, j) => expect(value).toBeCloseTo(inner(a[i], a[j]), 12)));
    }),
    { numRuns: 40 },
  );
});
