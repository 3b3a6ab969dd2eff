import { describe, expect, test } from "vitest";
import { maximum, median } from "../../core/math/statistics.js";
import { quietTask } from "../../core/task.js";
import { sweepStudy } from "../../host/compare/sweep.js";
import { solveStudy } from "../../host/leadfield.js";
import { THREE_LAYERS } from "../../testbed/heads.js";
import { relativeErrors } from "../../testbed/relative-errors.js";
import { headfield } from "../support/run.js";
import { exact, gainIn, rdmOf, spheres, summaryIn, withSkull } from "./support.js";

describe("a sweep", () => {
  test("of conductivities gives what separate runs do, and the series' trend", async () => {
    const { study, out } = spheres();
    const { status } = await headfield(
      "sweep",
      study,
      "--conductivity",
      "skull=0.00275:0.044:5",
      "--solver",
      "hodlr",
      "--out",
      out,
    );
    expect(status).toBe(0);
    const { pairs } = summaryIn(out);
    expect(pairs.map(({ value }) => value)).toEqual([0.00275, 0.0055, 0.011, 0.022, 0.044]);
    expect(pairs[2].error.max).toBe(0);
    for (const { value, rdm } of pairs.toSpliced(2, 1))
      expect(Math.abs(rdm.median / median(rdmOf(exact(), exact(withSkull(value as number)), 24)) - 1)).toBeLessThan(
        0.1,
      );
    const alone = await solveStudy(spheres(withSkull(0.022)).study, { solver: "dense", cache: false }, quietTask);
    expect(maximum(relativeErrors(gainIn(out, "pair-4.npy"), alone.leadfield.gain, 24))).toBeLessThan(1e-3);
  });

  test("of resolutions nears the study as the meshes get finer", async () => {
    const { study, out } = spheres([THREE_LAYERS[0], { radius: 0.1, conductivity: 0.1 }], 3);
    const { pairs } = await sweepStudy(study, { kind: "vertices", values: [100, 400] }, { out }, quietTask);
    expect(median(pairs[1].error)).toBeLessThan(median(pairs[0].error) / 2);
    expect(median(pairs[0].error)).toBeLessThan(0.05);
  });
});
