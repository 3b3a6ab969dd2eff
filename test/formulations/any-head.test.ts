import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../core/errors.js";
import { DualDipoles } from "../../core/forward/bem/formulations/dual-dipoles.js";
import { FORMULATIONS } from "../../core/forward/bem/formulations/index.js";
import { QUADRATURES } from "../../core/forward/bem/integrals/panels.js";
import { FORMULATION_NAMES, type FormulationName } from "../../core/forward/options.js";
import { IDENTITY } from "../../core/geometry/matrix3.js";
import type { Head } from "../../core/model/head.js";
import {
  sphereHead,
  sphereModel,
  sphereSurfaces,
  sphereTissues,
  spiralPoints,
  THREE_LAYERS,
} from "../../testbed/heads.js";
import { solved } from "../../testbed/solve.js";
import {
  errorsAt,
  expectWithin,
  halves,
  headOf,
  isotropic,
  joinPoints,
  modelOf,
  SCALP,
  sourcesAt,
  withTissue,
} from "./fixtures.js";
import { hollowSphereGain } from "./hollow-spheres.js";

const OTHERS = FORMULATION_NAMES.filter((name) => name !== "symmetric");

test("the dual functions sum to one on every triangle, also at junctions", async () => {
  await fc.assert(
    fc.property(fc.integer({ min: 2, max: 6 }), (cells) => {
      const head = halves(isotropic(1), isotropic(0.2), cells);
      const dual = new DualDipoles(head, [0, 1000, 2000], QUADRATURES.standard);
      head.surfaces.forEach(({ triangles }, surface) => {
        const sums = new Float64Array(triangles.length / 3);
        dual.eachMean(surface, (triangle, _, term) => (sums[triangle] += term));
        for (const sum of sums) expect(sum).toBeCloseTo(1, 12);
      });
    }),
    { numRuns: 8 },
  );
});

describe("with enclosed air, and sources and electrodes in every tissue", () => {
  const layers = [[0.01, 0], [0.035, 0.33], [0.06, 0.03], [0.1, 0.2]].map(([radius, conductivity]) => ({ radius, conductivity })); // prettier-ignore
  const head = headOf({ ...sphereTissues(layers), brain: { kind: "insulator" } }, sphereSurfaces(layers, 2));
  const sources = Float64Array.of(-0.018, 0.005, 0.007, 0.01, 0.048, -0.01, 0.025, -0.02, 0.066);
  const inside = joinPoints(...[0.025, 0.044, 0.084].map((radius) => spiralPoints(8, radius)));
  const exact = hollowSphereGain(layers, joinPoints(SCALP, inside), sources);

  test.each<[FormulationName, number]>([
    ["symmetric", 0.2],
    ["indirect", 0.07],
    ["double-layer", 0.2],
    ["adjoint-double-layer", 0.07],
    ["double-layer-p0", 0.3],
    ["adjoint-double-layer-p0", 0.08],
  ])("%s matches the series, as far as 162 vertices can", async (formulation, limit) => {
    const { gain } = await solved(modelOf(head, SCALP, sources, inside), { formulation });
    for (const rows of [[0, 24], [24, 32], [32, 40], [40, 48]]) expectWithin(errorsAt(gain, exact, 3, 24, rows), limit, limit); // prettier-ignore
  });
});

describe("refusals name the formulation and the cause", () => {
  const model = sphereModel(THREE_LAYERS, 1, SCALP, sourcesAt(0.3));
  const expectRefusal = (formulation: FormulationName, head: Head, cause: string) => {
    const discretize = () => FORMULATIONS[formulation](head, QUADRATURES.standard);
    expect(discretize).toThrow(InputError);
    expect(discretize).toThrow(`The "${formulation}" formulation cannot model ${cause}`);
  };
  const shell = withTissue(model, "skull", { kind: "shell", radial: 0.01, tangential: 0.1 }).head;
  const fiberIn = (head: Head, tissue: string): Head => {
    const tissues = Int32Array.of(head.tissues.findIndex(({ name }) => name === tissue));
    return {
      ...head,
      fibers: [
        {
          points: Float64Array.of(0, 0, 0, 0, 0, 0.01),
          radii: Float64Array.of(0.001),
          conductances: Float64Array.of(1e-5),
          tissues,
        },
      ],
    };
  };

  test.each(OTHERS)("%s, for shells and fibres", (formulation) => {
    expectRefusal(formulation, shell, 'the radial and tangential conductivity of "skull"');
    expectRefusal(formulation, fiberIn(model.head, "brain"), "fibres");
  });

  test.each(OTHERS.filter((name) => name !== "indirect"))("%s, for tensors", (formulation) => {
    const { head } = withTissue(model, "brain", { kind: "tensor", tensor: IDENTITY });
    expectRefusal(formulation, head, 'the conductivity tensor of "brain"');
  });

  test("symmetric, for fibres in a shell", () =>
    expectRefusal("symmetric", fiberIn(shell, "skull"), 'fibres in "skull"'));

  test("double-layer, for junctions", () =>
    expectRefusal("double-layer", halves(isotropic(1), isotropic(0.2), 4), "the junction where"));

  test("double-layer, for a tissue on both sides of the skull", () => {
    const { tissues, surfaces, vertices } = sphereHead(THREE_LAYERS, 1);
    const [brain, scalp] = ["brain", "scalp"].map((wanted) => tissues.findIndex(({ name }) => name === wanted));
    const merged = (tissue: number) => (tissue === scalp ? brain : tissue);
    const head = {
      tissues,
      vertices,
      surfaces: surfaces.map((s) => ({ ...s, inside: merged(s.inside), outside: merged(s.outside) })),
    };
    expectRefusal("double-layer", head, '"brain.off", which does not cut the head');
  });
});
