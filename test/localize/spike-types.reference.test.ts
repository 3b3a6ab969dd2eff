import { describe, expect, test } from "vitest";
import { scaled } from "../../core/math/rows.js";
import { left, right, spikes, spiking, TIMES } from "./scene.js";

describe("marked spikes", () => {
  test("of two topographies get a warning that names the fewer, before they are strong enough to be parted", async () => {
    const outcomes = [];
    for (const size of [0.5, 0.55, 0.6, 0.65, 0.7, 0.8, 1]) {
      const first = spiking(scaled(left, size), TIMES.slice(0, 16));
      const second = spiking(scaled(right, size), TIMES.slice(16), first.rows);
      const { findings, warnings } = await spikes({ rows: first.rows, marks: [...first.marks, ...second.marks] });
      const named = second.marks.filter(({ time }) => warnings.includes(time.toFixed(3)));
      outcomes.push(
        findings.length > 1 ? "parted" : /may hold two/.test(warnings) && named.length >= 7 ? "warned" : "-",
      );
    }
    expect(outcomes.join(" ")).toMatch(/^(- )*(warned )+(parted ?)+$/);
  });

  test.each([0.15, 0.3])("of one type are not split when they are weak (× %d)", async (size) => {
    for (const count of [6, 8, 24])
      expect((await spikes(spiking(scaled(right, size), TIMES.slice(0, count)))).findings).toHaveLength(1);
  });

  test("of one type that show above the background get no warning of two", async () => {
    for (const count of [6, 8, 24]) expect((await spikes(spiking(right, TIMES.slice(0, count)))).warnings).toBe("");
  });
});
