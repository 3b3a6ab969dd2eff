import { expect } from "vitest";
import { maximum } from "../../core/math/statistics.js";
import type { Model } from "../../core/model/model.js";
import { sphereModel, spiralPoints, THREE_LAYERS } from "../../testbed/heads.js";
import { solved } from "../../testbed/solve.js";

export const FAST = ["hodlr", "calderon"] as const;

export const SOURCES = Float64Array.of(...spiralPoints(10, 0.02), ...spiralPoints(30, 0.082));

export const spheres = (level: number, ratio = 30, electrodes = 32) =>
  sphereModel(THREE_LAYERS.with(1, { radius: 0.092, conductivity: 0.33 / ratio }), level, electrodes, SOURCES);

/** With its preconditioner Calderón's solver takes 13 to 19 on these heads. Without it, it takes 53 on three spheres of level 3. */
export const FEW_ITERATIONS = 24;

export async function expectLikeDense(model: Model, { tolerances = [1e-3], iterations = FEW_ITERATIONS } = {}) {
  const { gain } = await solved(model);
  for (const tolerance of tolerances) {
    for (const solver of FAST) {
      const { errors, stats } = await solved(model, { solver, tolerance });
      expect(maximum(errors(gain)), `${solver} at ${tolerance}`).toBeLessThan(tolerance);
      expect(stats.iterations, `the iterations of ${solver}`).toBeLessThanOrEqual(iterations);
    }
  }
}
