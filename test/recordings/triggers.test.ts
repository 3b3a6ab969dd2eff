import { describe, expect, test } from "vitest";
import { CHANNEL_KIND, UNIT_VOLT } from "../../core/formats/fif/codes.js";
import { edf, fifOfChannels } from "./fixtures.js";
import { openFrom } from "./helpers.js";

describe("a trigger channel", () => {
  const sampled = (code: (i: number) => number) => Array.from({ length: 5000 }, (_, i) => 1e-6 * code(i));
  const inEdf = (code: (i: number) => number) =>
    openFrom({ "a.edf": edf({ signals: [{ label: "Trigger", rateHz: 500, samples: sampled(code) }] }) });

  test.each([
    ["noise", (i: number) => (i * i * 7919) % 5],
    ["a rhythm", (i: number) => 100 * Math.sin(i / 8)],
    ["a slow wave", (i: number) => 20 * Math.sin(i / 400)],
  ])("that holds %s gives no marks", async (_, code) => {
    const { marks, warnings } = await inEdf(code);
    expect(marks.map(({ label }) => label)).toEqual(["spike"]);
    expect(warnings).toEqual([expect.stringMatching(/"Trigger" holds a waveform/)]);
  });

  test.each([
    ["a counter", (i: number) => Math.floor(i / 50), 99],
    ["flashes at 25 Hz", (i: number) => Number(i % 20 === 5), 250],
    ["codes that settle", (i: number) => [0, 1, 3, 3][i % 50] ?? 0, 200],
  ])("that holds %s gives them all", async (_, code, count) => {
    expect((await inEdf(code)).marks).toHaveLength(count + 1);
  });

  test("of a FIF is judged line by line", async () => {
    const lines = ["A", "B"].map((name) => ({ name, kind: CHANNEL_KIND.trigger, unit: UNIT_VOLT, calibration: 1 }));
    const values = Array.from({ length: 200 }, (_, i) => [1 + (i % 7), Number(i === 8)]).flat();
    expect((await openFrom({ "a.fif": fifOfChannels(lines, values) })).marks).toMatchObject([{ time: 2, label: "B" }]);
  });
});
