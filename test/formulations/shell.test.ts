import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { addShell } from "../../core/forward/bem/formulations/shell/shell.js";
import { symmetric } from "../../core/forward/bem/formulations/symmetric.js";
import { QUADRATURES } from "../../core/forward/bem/integrals/panels.js";
import { SystemBuilder } from "../../core/forward/bem/system.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { signedVolume, type Mesh } from "../../core/geometry/mesh.js";
import { normalize, pointAt } from "../../core/geometry/vector.js";
import { rowOfEntries } from "../../core/linalg/sparse.js";
import type { Conductivity } from "../../core/model/conductivity.js";
import type { Head } from "../../core/model/head.js";
import {
  sphereGain,
  sphereHead,
  sphereSurfaces,
  sphereTissues,
  spiralPoints,
  THREE_LAYERS,
} from "../../testbed/heads.js";
import { solved } from "../../testbed/solve.js";
import { lumpy, mapped, moved, turned } from "../support/shapes.js";
import { errorsAt, expectWithin, headOf, isotropic, joinPoints, modelOf, sourcesAt } from "./fixtures.js";
import { layersAt, SCALP, shell, unrelatedSpheres } from "./shells.js";

function hollowShell(inner: Mesh, outer: Mesh, skull: Conductivity = shell(1, 1)) {
  return headOf({ brain: isotropic(1), skull }, [
    { name: "inner.off", mesh: inner, inside: "brain", outside: "skull" },
    { name: "outer.off", mesh: outer, inside: "skull", outside: "air" },
  ]);
}

test("two thick shells may touch, hold electrodes, and be solved by HODLR", async () => {
  const layers = [
    { radius: 0.06, conductivity: 0.33 },
    { radius: 0.075, conductivity: 0.01, tangential: 0.1 },
    { radius: 0.09, conductivity: 0.04, tangential: 0.01 },
    THREE_LAYERS[2],
  ];
  const [sources, inside] = [sourcesAt(0.2), joinPoints(spiralPoints(12, 0.066), spiralPoints(12, 0.082))];
  const { gain } = await solved(modelOf(unrelatedSpheres(layers, 2), SCALP, sources, inside), { solver: "hodlr" });
  const exact = sphereGain(layers, joinPoints(SCALP, inside), sources);
  for (const rows of [[0, 32], [32, 44], [44, 56]]) expectWithin(errorsAt(gain, exact, 20, 32, rows), 0.05, 0.06); // prettier-ignore
});

test("a shell may be the outermost tissue", async () => {
  const [layers, sources] = [[{ radius: 0.09, conductivity: 0.33 }, { radius: 0.1, conductivity: 0.1, tangential: 1 }], sourcesAt(0.4)]; // prettier-ignore
  const { errors } = await solved(modelOf(unrelatedSpheres(layers, 2), SCALP, sources));
  expectWithin(errors(sphereGain(layers, SCALP, sources)), 0.04, 0.05);
});

test("the elements hold a uniform field's energy, whatever the two meshes are", async () => {
  const shapes = fc.record({
    levels: fc.constantFrom([2, 2], [1, 3], [3, 2]),
    radius: fc.integer({ min: 40, max: 70 }),
    angle: fc.integer({ min: 0, max: 30 }),
  });
  await fc.assert(
    fc.property(shapes, ({ levels, radius, angle }) => {
      const [inner, outer] = [
        lumpy(icosphere(levels[0], radius / 1000)),
        turned(lumpy(icosphere(levels[1], 0.1)), angle / 10),
      ];
      const head = hollowShell(inner, outer);
      const builder = new SystemBuilder(true);
      const potentials = new Int32Array(head.vertices.length / 3).map((_, v) =>
        builder.addUnknown(pointAt(head.vertices, v)),
      );
      addShell(
        builder,
        head,
        head.tissues.findIndex(({ name }) => name === "skull"),
        shell(1, 1),
        potentials,
      );
      const { starts, columns, values } = builder.finish().local;
      const height = (unknown: number) => head.vertices[3 * unknown + 2] ?? 0;
      const energy = Array.from(rowOfEntries(starts)).reduce(
        (sum, row, k) => sum + height(row) * values[k] * height(columns[k]),
        0,
      );
      expect(energy / (signedVolume(outer) - signedVolume(inner))).toBeCloseTo(1, 2);
    }),
    { numRuns: 6 },
  );
});

describe("a shell that is no simple layer is refused by name", () => {
  const expectRefusal = (head: Head, why: string) =>
    expect(() => symmetric(head, QUADRATURES.standard)).toThrow(
      `"skull" has a radial and a tangential conductivity, but is not a simple layer: ${why}`,
    );

  test("a solid ball", () => {
    const surface = { name: "skull.off", mesh: icosphere(1, 0.1), inside: "skull", outside: "air" };
    expectRefusal(headOf({ skull: shell(1, 2) }, [surface]), "it does not have an inner and an outer side");
  });

  test("with a sinus", () => {
    const layers = [{ radius: 0.06, conductivity: 0.33 }, layersAt(10)[1], THREE_LAYERS[2]];
    const sinus = {
      name: "sinus.off",
      mesh: moved(icosphere(0, 0.005), [0, 0.075, 0]),
      inside: "sinus",
      outside: "skull",
    };
    const head = headOf({ ...sphereTissues(layers), sinus: { kind: "insulator" } }, [
      ...sphereSurfaces(layers, 2),
      sinus,
    ]);
    expectRefusal(head, "it has a cavity, an inclusion or a separate piece near (");
  });

  test("with an overhang that cannot be seen from inside", () => {
    const bent = mapped(icosphere(3, 0.05), ([x, y, z]) => {
      const reach = Math.max(0, normalize([x, y, z])[2]) ** 2;
      return [x + 0.25 * reach ** 3, y, z + 0.1 * reach];
    });
    expectRefusal(hollowShell(icosphere(2, 0.03), bent), "straight lines from its inner side do not fill it near (");
  });

  test("and so is a source in any shell", async () => {
    const model = modelOf(sphereHead(layersAt(10), 1), SCALP, icosphere(0, 0.0895).vertices);
    await expect(solved(model)).rejects.toThrow('lies in "skull"');
  });
});
