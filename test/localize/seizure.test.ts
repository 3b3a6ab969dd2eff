import { describe, expect, test } from "vitest";
import { CAP_32, memoryRecording } from "../../testbed/eeg.js";
import { analyse, background, LEFT, left, RATE, sourceAt } from "./scene.js";

describe("a seizure", () => {
  const rows = background.map((row, e) =>
    row.map((value, i) => value + (i > 30 * RATE ? 0.5 * left[e] * Math.sin((2 * Math.PI * 5.5 * i) / RATE) : 0)),
  );
  const recording = memoryRecording(CAP_32, rows, RATE, [{ time: 40, duration: 0, label: "boundary" }]);

  test("is localised by its dominant rhythm", async () => {
    const { peak, observation, warnings } = await analyse(recording, { seizure: [31, 35] });
    expect(observation.seizure!.rhythmHz).toBeCloseTo(5.5, 0);
    expect([peak.source, warnings]).toEqual([sourceAt(LEFT), ""]);
    expect(observation.snr).toBeGreaterThan(2.5);
    expect((await analyse(recording, { seizure: [20, 24] })).observation.snr).toBeLessThan(2);
  });

  test("whose window crosses a boundary is refused", async () => {
    await expect(analyse(recording, { seizure: [38, 43] })).rejects.toThrow(/crosses a gap, a boundary/);
  });
});
