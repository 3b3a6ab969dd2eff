import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compareLeadfields } from "../../core/compare/difference.js";
import { localisationShifts } from "../../core/compare/shift.js";
import { sourceOrder } from "../../core/compare/sources.js";
import { pickPoints } from "../../core/geometry/bounds.js";
import { distance, pointAt } from "../../core/geometry/vector.js";
import { selectGain } from "../../core/inverse/gain.js";
import { makeInverse } from "../../core/inverse/index.js";
import { makeWhitener } from "../../core/inverse/whitener.js";
import { column, identityRows } from "../../core/math/rows.js";
import { normals, seededRandom } from "../../core/math/sampling.js";
import { median } from "../../core/math/statistics.js";
import type { Leadfield } from "../../core/model/leadfield.js";
import { quietTask } from "../../core/task.js";
import { sphereGain, spiralPoints } from "../../testbed/heads.js";
import { peakSources } from "../../testbed/peaks.js";
import { listeningTask } from "../support/run.js";
import { withSkull } from "./support.js";

function leadfield(gain: ArrayLike<number>, names: string[], positions: Float64Array): Leadfield {
  return {
    electrodes: names.map((name) => ({ name, position: [0, 0, 0] })),
    sources: { positions },
    gain: Float64Array.from(gain),
  };
}

const numbered = (count: number) => Array.from({ length: count }, (_, e) => `E${e + 1}`);
const exact = (skull: number, sources: Float64Array, count = 24) =>
  leadfield(sphereGain(withSkull(skull), spiralPoints(count, 0.1), sources), numbered(count), sources);
const ORIGIN = new Float64Array(3);

describe("the measures", () => {
  test("are those of a case worked by hand", async () => {
    // The columns are at 60° to each other, and one is twice as long.
    const reference = leadfield([1, 0, 0, -1, 0, 0, 0, 0, 0], ["a", "b", "c"], ORIGIN);
    const other = leadfield([2, 0, 0, 0, 0, 0, -2, 0, 0], ["a", "b", "c"], ORIGIN);
    const { rdm, magnitude, error } = await compareLeadfields(reference, other, quietTask);
    expect(rdm[0]).toBeCloseTo(1, 12);
    expect(magnitude[0]).toBeCloseTo(2, 12);
    expect(error[0]).toBeCloseTo(Math.sqrt(3), 12);
  });

  test("see no difference in scale, reference, the order of rows or their spelling", async () => {
    const sources = spiralPoints(12, 0.06);
    const reference = exact(0.01, sources, 12);
    const orders = fc.shuffledSubarray([...Array(12).keys()], { minLength: 9 });
    await fc.assert(
      fc.property(orders, fc.double({ min: 0.2, max: 5, noNaN: true }), async (order, factor) => {
        const row = (e: number) => reference.gain.subarray(36 * e, 36 * (e + 1));
        const gain = order.flatMap((e) => [...row(e).map((value, i) => factor * (value - row(0)[i]))]);
        const task = listeningTask();
        const found = await compareLeadfields(
          reference,
          leadfield(
            gain,
            order.map((e) => `EEG e0${e + 1}`),
            sources,
          ),
          task,
        );
        expect(Math.max(...found.rdm)).toBeLessThan(1e-12);
        expect(Math.max(...found.magnitude.map((ratio) => Math.abs(ratio / factor - 1)))).toBeLessThan(1e-12);
        expect(Math.max(...found.shift!)).toBe(0);
        expect(found.electrodes).toHaveLength(order.length);
        expect(task.warnings).toHaveLength(order.length < 12 ? 1 : 0);
      }),
      { numRuns: 20 },
    );
  });

  test("leave out a source without gain, and say so", async () => {
    const reference = exact(0.01, spiralPoints(5, 0.06));
    const task = listeningTask();
    const gain = reference.gain.map((value, i) => (i % 15 < 3 ? 0 : value));
    const { rdm, magnitude, error, shift } = await compareLeadfields(reference, { ...reference, gain }, task);
    for (const values of [rdm, magnitude, error, shift!])
      expect([...values].map(Number.isNaN)).toEqual([true, false, false, false, false]);
    expect(task.warnings.join()).toMatch(/1 source has no gain/);
  });

  test.each([
    [-1, /order of rows and sources, the frame and the sign/],
    [1e-3, /0\.001 times as large/],
  ])("warn of a factor of %d", async (factor, warning) => {
    const reference = exact(0.01, spiralPoints(5, 0.06));
    const task = listeningTask();
    await compareLeadfields(reference, { ...reference, gain: reference.gain.map((value) => factor * value) }, task);
    expect(task.warnings.join()).toMatch(warning);
  });
});

describe("the shift", () => {
  const sources = Float64Array.from([0.03, 0.045, 0.06, 0.075].flatMap((radius) => [...spiralPoints(60, radius)]));

  test.each([0, 0.3, 5])("is what a scan of every source finds, with noise of %d in the data", async (noise) => {
    const all = [...Array(24).keys()];
    const [clean, assumed] = [0.04, 0.004].map((skull) => exact(skull, sources));
    const draws = normals(seededRandom(3), clean.gain.length);
    const truth = selectGain(
      { ...clean, gain: clean.gain.map((value, i) => value * (1 + noise * draws[i])) },
      all,
      "free",
    );
    const gain = selectGain(assumed, all, "free");
    const whitener = makeWhitener(identityRows(24), { removed: [new Float64Array(24).fill(1)] });
    const inverse = await makeInverse(gain, whitener, { method: "sloreta" }, quietTask);
    const peaks = await peakSources(
      inverse,
      Array.from(sources, (_, j) => [column(truth.rows, j)]),
      quietTask,
    );
    const shifts = await localisationShifts(truth, gain, quietTask);
    shifts.forEach((shift, source) => {
      const each = peaks
        .slice(3 * source, 3 * source + 3)
        .map((peak) => distance(pointAt(sources, peak), pointAt(sources, source)));
      expect(shift).toBeCloseTo((each[0] + each[1] + each[2]) / 3, 12);
    });
    expect(Math.max(...shifts)).toBeGreaterThan(0.005);
    const sampled = await localisationShifts(truth, gain, quietTask, 50);
    expect(sampled.filter((shift, source) => shift === shifts[source])).toHaveLength(50);
    expect(sampled.filter(Number.isNaN)).toHaveLength(190);
  });

  test("is the offset between two models whose sources are one step apart", async () => {
    const line = (offset: number) =>
      Float64Array.from(Array.from({ length: 20 }, (_, k) => [0.01, 0.02, 0.003 * k + offset]).flat());
    const moved = { ...exact(0.01, line(0.003)), sources: { positions: line(0) } };
    const { shift } = await compareLeadfields(exact(0.01, line(0)), moved, quietTask);
    expect(median(shift!)).toBeCloseTo(0.003, 9);
  });
});

test("sources are found in any order, and not when one has moved", async () => {
  const grid = Float64Array.from(
    { length: 3 * 27 },
    (_, i) => 0.005 * (Math.floor(Math.floor(i / 3) / 3 ** (i % 3)) % 3),
  );
  await fc.assert(
    fc.property(fc.shuffledSubarray([...Array(27).keys()], { minLength: 27 }), (order) => {
      const wanted = pickPoints(grid, order).map((value, i) => value + (i % 2) * 5e-6);
      expect(sourceOrder(grid, wanted)).toEqual(order);
      expect(sourceOrder(grid, wanted.with(4, wanted[4] + 1e-3))).toBeUndefined();
    }),
  );
});
