import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readTracts } from "../../core/formats/tracts/index.js";
import { lineLength } from "../../core/head/fibers/polyline.js";
import { maximum } from "../../core/math/statistics.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { headfield } from "../support/run.js";
import { stick } from "./fixtures.js";
import { setUp } from "./small-head.js";

describe("wires", () => {
  test("are written out by the command", async () => {
    const { folder, study, keys } = setUp(([x, y]) => stick([y, -x, 0]));
    const out = join(folder, "out");
    expect(
      await headfield("white-matter", study.save(keys({ model: "fibers", budget: 400 })), "--out", out),
    ).toMatchObject({ status: 0 });
    const lengths: number[] = [];
    await readTracts(nodeFiles, join(out, "wires.tck"), {}, (line) => lengths.push(lineLength(line)), quietTask);
    // In a field of circles a wire goes around once, and no further.
    expect(maximum(lengths)).toBeGreaterThan(0.15);
    expect(maximum(lengths)).toBeLessThan(2 * Math.PI * 0.045);
    expect(readFileSync(join(out, "wires.vtk"), "utf8")).toMatch(/conductance_S_m 1 \d+ float/);
  });
});
