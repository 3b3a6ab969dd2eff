import { describe, expect, test } from "vitest";
import { pointAt } from "../../core/geometry/vector.js";
import { addTo, gram, scaled, zeroRows, type Rows } from "../../core/math/rows.js";
import { normals, seededRandom } from "../../core/math/sampling.js";
import type { Recording } from "../../core/model/recording.js";
import { CAP_32, dipoleField, memoryRecording } from "../../testbed/eeg.js";
import { analyse, at, background, cap, LEFT, left, positions, RATE, RIGHT, right, sourceAt, spiking } from "./scene.js";

describe("one instant", () => {
  const offsets = normals(seededRandom(5), cap.length).map((value) => 1e-4 * value);
  const pulse = () => cap.map((_, e) => new Float64Array(100).map((_, i) => offsets[e] + (i === 70 ? right[e] : 0)));
  const evoked = (rows: Rows, changes: Partial<Recording> = {}) =>
    memoryRecording(CAP_32, rows, RATE, [], {
      segments: [{ start: -0.2, duration: 0.4 }],
      evoked: { condition: "tone", averaged: 25, conditions: ["tone"] },
      ...changes,
    });
  const covariance = {
    names: CAP_32,
    matrix: Float64Array.from(gram(background).flatMap((row) => [...scaled(row, 1 / (50 * RATE))])),
    bad: ["Fz"],
  };

  test("of an evoked response loses its pre-stimulus mean, unless told otherwise", async () => {
    const { peak } = await analyse(evoked(pulse()), { time: 0.081 });
    expect([peak.source, peak.time]).toEqual([sourceAt(RIGHT), expect.closeTo(0.08, 9)]);
    expect((await analyse(evoked(pulse()), { time: 0.08, baseline: "off" })).peak.goodnessOfFit).toBeLessThan(0.7);
  });

  test("uses a covariance file, divided by the number averaged, without its bad channels", async () => {
    const rows = pulse();
    rows.forEach((row, e) => addTo(row, background[e], 1 / 5));
    rows[at("Fz")][70] = 1e-3;
    const { peak, eeg, observation } = await analyse(evoked(rows), { time: 0.08 }, covariance);
    expect([peak.source, eeg.leftOut[0].name]).toEqual([sourceAt(RIGHT), "Fz"]);
    expect(observation.baselineVariance).toBeGreaterThan(0.4);
    expect(observation.baselineVariance).toBeLessThan(1.6);
  });

  test("has a projector's pattern taken from the data and the leadfield alike", async () => {
    const blink = dipoleField(cap, [0, 0.075, -0.01], [0, 2e-6, 0]);
    const rows = pulse();
    rows.forEach((row, e) => (row[70] += blink[e]));
    const projectors = [{ label: "blink", active: false, names: CAP_32, vectors: [blink] }];
    const { peak, observation } = await analyse(evoked(rows, { projectors }), { time: 0.08 });
    expect([peak.source, observation.whitener.rows.length]).toEqual([sourceAt(RIGHT), 30]);
  });

  test("of a long recording is filtered; of a clip it is not, and offsets get a warning", async () => {
    const { rows } = spiking(scaled(left, 4), [20]);
    rows.forEach((row, e) => row.forEach((value, i) => (row[i] = value + 5 * offsets[e])));
    expect((await analyse(memoryRecording(CAP_32, rows, RATE), { time: 20 })).peak.source).toBe(sourceAt(LEFT));
    const clip = memoryRecording(CAP_32, pulse(), RATE);
    expect((await analyse(clip, { time: 0.28 })).warnings).toMatch(/offsets/);
    expect((await analyse(clip, { time: 0.28, baseline: [0, 0.2] })).peak.source).toBe(sourceAt(RIGHT));
  });

  test("may be the only sample, or one of a steady field", async () => {
    for (const count of [1, 500]) {
      const rows = cap.map((_, e) => new Float64Array(count).fill(left[e]));
      const { peak } = await analyse(memoryRecording(CAP_32, rows, RATE), { time: 0 });
      expect(peak.position).toEqual(pointAt(positions, sourceAt(LEFT)));
    }
  });

  test("outside the recording, or with nothing in it, is refused", async () => {
    await expect(analyse(evoked(pulse()), { time: 85 })).rejects.toThrow(
      /Nothing was recorded at 85 s. It covers -0.2 to 0.196 s/,
    );
    await expect(analyse(evoked(zeroRows(cap.length, 100)), { time: 0.1 })).rejects.toThrow(/nothing to localise/);
  });
});
