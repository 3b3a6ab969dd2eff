import { describe, test } from "vitest";
import type { FormulationName } from "../../core/forward/options.js";
import { IDENTITY } from "../../core/geometry/matrix3.js";
import { sphereGain } from "../../testbed/heads.js";
import { solved } from "../../testbed/solve.js";
import { errorsAt, expectWithin, halves, isotropic, joinPoints, modelOf, SCALP, withTissue } from "./fixtures.js";

describe("at the junction of two hemispheres", () => {
  const sources = Float64Array.of(0.01, 0.02, 0.04, -0.03, 0.01, -0.04, 0.04, -0.02, 0.03);
  const north = SCALP.subarray(0, 36);
  const electrodes = joinPoints(
    north,
    north.map((value, i) => (i % 3 === 2 ? -value : value)),
  );
  const [upper, lower] = [1, 0.2];

  /** By the method of images, as the sphere is its own mirror image in the cut. */
  const exact = sphereGain([{ radius: 0.1, conductivity: 1 }], electrodes, sources).map((value, i, whole) => {
    const isSourceNorth = sources[3 * Math.floor((i % 9) / 3) + 2] > 0;
    const [own, other] = isSourceNorth ? [upper, lower] : [lower, upper];
    const image = isSourceNorth === i < whole.length / 2 ? whole[(i + whole.length / 2) % whole.length] : value;
    return (value + ((own - other) / (own + other)) * image) / own;
  });

  test.each<[FormulationName, number]>([
    ["symmetric", 0.04],
    ["indirect", 0.04],
    ["adjoint-double-layer", 0.04],
    ["double-layer-p0", 0.2],
    ["adjoint-double-layer-p0", 0.04],
  ])("%s matches the exact solution", async (formulation, limit) => {
    const { gain } = await solved(modelOf(halves(isotropic(upper), isotropic(lower), 12), electrodes, sources), {
      formulation,
    });
    expectWithin(errorsAt(gain, exact, 3, 24, [0, 24]), limit, limit);
  });

  test("a tensor that is isotropic changes nothing in the indirect formulation, although no terms cancel", async () => {
    const model = modelOf(halves(isotropic(upper), isotropic(lower), 6), electrodes, sources);
    const { errors } = await solved(withTissue(model, "north", { kind: "tensor", tensor: IDENTITY }), {
      formulation: "indirect",
    });
    expectWithin(errors((await solved(model, { formulation: "indirect" })).gain), 1e-4, 1e-4);
  });
});
