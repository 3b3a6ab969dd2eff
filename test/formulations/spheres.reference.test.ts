import { describe, expect, test } from "vitest";
import type { FormulationName } from "../../core/forward/options.js";
import type { Sphere } from "../../core/forward/spheres/series.js";
import { transformPoints } from "../../core/geometry/affine.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import {
  applyMatrix,
  determinant,
  invert,
  matrixOf,
  multiply,
  transpose,
  type Matrix3,
} from "../../core/geometry/matrix3.js";
import { pointAt } from "../../core/geometry/vector.js";
import { maximum, median } from "../../core/math/statistics.js";
import type { Conductivity } from "../../core/model/conductivity.js";
import {
  sphereGain,
  sphereHead,
  sphereModel,
  sphereSurfaces,
  spiralPoints,
  THREE_LAYERS,
} from "../../testbed/heads.js";
import { solved } from "../../testbed/solve.js";
import { errorsAt, expectWithin, headOf, joinPoints, modelOf, sourcesAt } from "./fixtures.js";

const SCALP = spiralPoints(32, 0.1);

describe.each(["symmetric", "indirect"] as const)(
  "the %s formulation on stretched spheres with matching tensors",
  (formulation) => {
    const layers = THREE_LAYERS.with(1, { radius: 0.092, conductivity: 0.33 / 80 });
    const skew: Matrix3 = [[1.25, 0.15, 0], [0, 0.95, 0.1], [0.05, 0, 0.85]]; // prettier-ignore
    const linear = matrixOf((i, j) => skew[i][j] / Math.cbrt(determinant(skew)));
    const stretch = (points: Float64Array) => transformPoints({ linear, shift: [0, 0, 0] }, points);
    const back = transpose(invert(linear));
    const stretchGain = (round: Float64Array) =>
      round.map((_, i) => applyMatrix(back, pointAt(round, Math.floor(i / 3)))[i % 3]);

    function stretchedHead(level: number) {
      const shape = multiply(linear, transpose(linear));
      const surfaces = sphereSurfaces(layers, level);
      const tensorOf = ({ conductivity }: Sphere): Conductivity => ({
        kind: "tensor",
        tensor: matrixOf((i, j) => conductivity * shape[i][j]),
      });
      return headOf(
        Object.fromEntries(surfaces.map(({ inside }, k) => [inside, tensorOf(layers[k])])),
        surfaces.map(({ mesh, ...rest }) => ({ ...rest, mesh: { ...mesh, vertices: stretch(mesh.vertices) } })),
      );
    }

    test("matches the series on the scalp, and inside the brain and the scalp", async () => {
      const [scalp, sources] = [spiralPoints(64, 0.1), sourcesAt(0.49, 0.78, 0.88, 0.93)];
      const inside = joinPoints(...[0.025, 0.06, 0.085, 0.096].map((radius) => spiralPoints(12, radius)));
      const { gain } = await solved(modelOf(stretchedHead(3), stretch(scalp), stretch(sources), stretch(inside)), {
        formulation,
      });
      const exact = stretchGain(sphereGain(layers, joinPoints(scalp, inside), sources));
      expectWithin(errorsAt(gain, exact, 80, 64, [0, 64]), 0.015, 0.04);
      for (const first of [64, 76, 88, 100]) {
        const errors = errorsAt(gain, exact, 80, 64, [first, first + 12]);
        expect(median(errors)).toBeLessThan(0.02);
        // A shallow source may be nearer to one of these electrodes than a triangle is wide.
        expectWithin(errors.subarray(0, 20), 0.01, 0.02);
      }
    });

    test("adds no error to that of the round spheres", async () => {
      const [scalp, sources] = [icosphere(1, 0.1).vertices, sourcesAt(0.8)];
      const round = await solved(modelOf(sphereHead(layers, 1), scalp, sources), { formulation });
      const { errors } = await solved(modelOf(stretchedHead(1), stretch(scalp), stretch(sources)), { formulation });
      expectWithin(errors(stretchGain(round.gain)), 1e-3, 1e-3);
    });
  },
);

test.each<[FormulationName, number]>([
  ["indirect", 3],
  ["double-layer", 1.8],
  ["adjoint-double-layer", 3],
  ["double-layer-p0", 1.8],
  ["adjoint-double-layer-p0", 1.8],
])("the error of %s falls at least %f times with a refinement", async (formulation, least) => {
  const sources = sourcesAt(0.3);
  const exact = sphereGain(THREE_LAYERS, SCALP, sources);
  const errors = [];
  for (const level of [1, 2])
    errors.push(
      median((await solved(sphereModel(THREE_LAYERS, level, SCALP, sources), { formulation })).errors(exact)),
    );
  expect(errors[0] / errors[1]).toBeGreaterThan(least);
  expect(errors[1]).toBeLessThan(0.25);
});

test("mixed testing is what keeps the adjoint double layer right near the skull", async () => {
  const sources = sourcesAt(0.78);
  const [model, exact] = [sphereModel(THREE_LAYERS, 2, SCALP, sources), sphereGain(THREE_LAYERS, SCALP, sources)];
  const mixed = (await solved(model, { formulation: "adjoint-double-layer" })).errors(exact);
  const plain = (await solved(model, { formulation: "adjoint-double-layer-p0" })).errors(exact);
  expect(median(mixed)).toBeLessThan(median(plain) / 3);
});

test("with the isolated skull, the double layer converges behind a skull of 1/10,000, also with CSF inside it", async () => {
  const sources = sourcesAt(0.4);
  const layers = [[0.07, 0.33], [0.08, 1.79], [0.09, 3.3e-5], [0.1, 0.33]].map(([radius, conductivity]) => ({ radius, conductivity })); // prettier-ignore
  const worst = [];
  for (const level of [2, 3]) {
    const { errors } = await solved(sphereModel(layers, level, SCALP, sources), { formulation: "double-layer" });
    worst.push(maximum(errors(sphereGain(layers, SCALP, sources))));
  }
  expect(worst[1]).toBeLessThan(Math.min(0.1, worst[0] / 2.5));
});
