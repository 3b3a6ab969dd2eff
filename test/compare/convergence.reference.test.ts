import { describe, expect, test } from "vitest";
import { maximum, median } from "../../core/math/statistics.js";
import { quietTask } from "../../core/task.js";
import { convergeStudy } from "../../host/compare/converge.js";
import { solveStudy } from "../../host/leadfield.js";
import { THREE_LAYERS } from "../../testbed/heads.js";
import { relativeErrors } from "../../testbed/relative-errors.js";
import { exact, spheres } from "./support.js";

describe("the convergence check", () => {
  test.each([
    ["flat triangles", THREE_LAYERS, {}],
    ["a smoothed head", [THREE_LAYERS[0], { radius: 0.1, conductivity: 0.05 }], { smooth: true }],
  ])("is within a factor of two of the true error on spheres of %s", async (_, layers, head) => {
    const { study, out } = spheres(layers, 2, head);
    const estimates = (await convergeStudy(study, { out }, quietTask)).comparison.pairs[0].error;
    const errors = relativeErrors(
      (await solveStudy(study, { solver: "dense" }, quietTask)).leadfield.gain,
      exact(layers),
      24,
    );
    for (const summary of [median, maximum])
      expect(Math.abs(Math.log2(summary(estimates) / summary(errors)))).toBeLessThan(1);
  });
});
