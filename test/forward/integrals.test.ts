// The boundary integrals against identities that hold exactly on any polyhedron.
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { layerGradients } from "../../core/forward/bem/gradient.js";
import { integrate } from "../../core/forward/bem/integrals/matrix.js";
import { pointPanels, QUADRATURES, trianglePanels } from "../../core/forward/bem/integrals/panels.js";
import { chargeSpace, type Space } from "../../core/forward/bem/space.js";
import { hatDipoles, patchCharges } from "../../core/forward/bem/surface-spaces.js";
import { SystemBuilder } from "../../core/forward/bem/system.js";
import { IDENTITY_AFFINE } from "../../core/geometry/affine.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { areaVector, triangleCount, vertexCount, type Mesh } from "../../core/geometry/mesh.js";
import { dot, type Vec3 } from "../../core/geometry/vector.js";
import { fillBlock } from "../../core/linalg/blocks.js";
import { columnMajor, rowMajor, transposed } from "../../core/linalg/matrix.js";
import { maximum } from "../../core/math/statistics.js";
import { spiralPoints } from "../../testbed/heads.js";
import { entry, plainProduct, relativeDifference, setEntries, thread } from "../support/kernels.js";

const range = (start: number, count: number) => new Int32Array(count).map((_, k) => start + k);

/** The matrix ⟨rows, G columns⟩ of two spaces, whose unknowns lie below `size`. */
function interaction(rows: Space, columns: Space, size: number, fineness: number = QUADRATURES.standard.fineness) {
  const builder = new SystemBuilder(false);
  for (let i = 0; i < size; i++) builder.addUnknown([0, 0, 0]);
  builder.addInteractions([{ space: rows, factor: 1 }], [{ space: columns, factor: 1 }], 1);
  const [down, across] = [rows, columns].map(({ unknowns }) => unknowns.slice().sort());
  return fillBlock(
    thread,
    integrate(thread, builder.finish(), fineness, false),
    down,
    across,
    columnMajor(down.length, across.length),
  );
}

/** A stretched, dented sphere of a head's size, with its hats first and its triangles' charges after them. */
function body(level: number, [sx, sy, sz]: Vec3 = [1, 0.8, 1.2]) {
  const sphere = icosphere(level, 0.08);
  const vertices = sphere.vertices.map(
    (value, k) => value * [sx, sy, sz][k % 3] * (1 + 0.1 * Math.sin(60 * sphere.vertices[k - (k % 3)])),
  );
  const mesh: Mesh = { vertices, triangles: sphere.triangles };
  const mapped = { mesh, panels: trianglePanels(mesh, QUADRATURES.standard) };
  const [v, t] = [vertexCount(mesh), triangleCount(mesh)];
  return { mesh, v, t, size: v + t, hats: hatDipoles(mapped, mesh.triangles), patches: patchCharges(mapped, v) };
}

/** The traces of u = direction · x: its values at the vertices, then its flux through each triangle. */
function linearTraces(mesh: Mesh, direction: Vec3) {
  const v = vertexCount(mesh);
  const values = setEntries(rowMajor(v, 1), (i) =>
    dot(direction, [...mesh.vertices.subarray(3 * i, 3 * i + 3)] as unknown as Vec3),
  );
  return { values, fluxes: setEntries(rowMajor(triangleCount(mesh), 1), (t) => dot(direction, areaVector(mesh, t))) };
}

test("a triangle's potential on itself converges to its closed form, however slender it is", async () => {
  const coordinate = (min: number, max: number) => fc.double({ min, max, noNaN: true });
  await fc.assert(
    fc.property(coordinate(-0.5, 1.5), coordinate(0.05, 1.5), (u, v) => {
      const mesh = {
        vertices: Float64Array.of(0, 0, 0, 1, 0, 0, u, v, 0).map((x) => 0.01 * x + 0.03),
        triangles: Uint32Array.of(0, 1, 2),
      };
      const space = patchCharges({ mesh, panels: trianglePanels(mesh, QUADRATURES.standard) }, 0);
      // Eibert and Hansen, IEEE Trans. Antennas Propag. 43, 1995.
      const sides = [0.01, 0.01 * Math.hypot(u, v), 0.01 * Math.hypot(u - 1, v)];
      const perimeter = sides[0] + sides[1] + sides[2];
      const exact = sides.reduce((sum, side) => sum - Math.log(1 - (2 * side) / perimeter) / side, 0) / (3 * Math.PI);
      expect(Math.abs(entry(interaction(space, space, 1), 0, 0) / exact - 1)).toBeLessThan(3e-3);
      expect(Math.abs(entry(interaction(space, space, 1, QUADRATURES.tight.fineness), 0, 0) / exact - 1)).toBeLessThan(
        3e-4,
      );
    }),
    { numRuns: 30 },
  );
});

test("a constant dipole layer gives −½ on its own surface, −1 inside and 0 outside, and N takes it to 0", () => {
  const { v, t, size, hats, patches } = body(2);
  const ones = setEntries(rowMajor(v, 1), () => 1);
  const onSurface = plainProduct(interaction(patches, hats, size), ones).data;
  expect(onSurface).toHaveLength(t);
  expect(maximum(onSurface.map((value) => Math.abs(value + 0.5)))).toBeLessThan(3e-4);

  const probes = pointPanels([0.01, 0.02, -0.03, 0, 0, 0.0955, 0, 0, 0.0965, 0.3, 0, 0], IDENTITY_AFFINE);
  const points = chargeSpace(
    probes,
    [0, 1, 2, 3].map((panel) => ({ unknown: size + panel, panel, value: 1 })),
  );
  const potentials = plainProduct(interaction(points, hats, size + 4), ones).data;
  [-1, -1, 0, 0].forEach((expected, k) => expect(potentials[k]).toBeCloseTo(expected, 3));

  const hypersingular = interaction(hats, hats, size);
  expect(maximum(plainProduct(hypersingular, ones).data.map(Math.abs))).toBeLessThan(
    1e-5 * Math.abs(entry(hypersingular, 0, 0)),
  );
});

test("both Calderón identities hold for a linear potential", async () => {
  const length = fc.double({ min: 0.4, max: 1.6, noNaN: true });
  await fc.assert(
    fc.property(fc.tuple(length, length, length), fc.tuple(length, length, length), (stretch, direction) => {
      const { mesh, v, t, size, hats, patches } = body(2, stretch);
      const { values, fluxes } = linearTraces(mesh, direction);
      const double = interaction(patches, hats, size);
      const halfMeans = setEntries(rowMajor(t, v), (i, j) =>
        mesh.triangles.subarray(3 * i, 3 * i + 3).includes(j) ? 1 / 6 : 0,
      );
      const combined = (sign: number) =>
        setEntries(rowMajor(t, v), (i, j) => entry(double, i, j) + sign * entry(halfMeans, i, j));
      // S q = (½ + D) u, and −N u = (D* − ½) q.
      expect(
        relativeDifference(
          plainProduct(interaction(patches, patches, size), fluxes),
          plainProduct(combined(1), values),
        ),
      ).toBeLessThan(1e-3);
      expect(
        relativeDifference(
          plainProduct(interaction(hats, hats, size), values),
          plainProduct(transposed(combined(-1)), fluxes),
        ),
      ).toBeLessThan(1e-3);
    }),
    { numRuns: 5 },
  );
});

test("the layers of a linear potential have its gradient everywhere inside, for few points and for many", () => {
  const { mesh, v, size, hats, patches } = body(4);
  const direction: Vec3 = [0.3, -0.5, 0.8];
  const { values, fluxes } = linearTraces(mesh, direction);
  const solution = setEntries(rowMajor(size, 1), (i) => (i < v ? values.data[i] + 0.2 : fluxes.data[i - v]));
  const layers = [{ space: hats, factor: -1 }, { space: patches, factor: 1 }]; // prettier-ignore
  const underSurface = mesh.vertices.slice(0, 300).map((value) => 0.995 * value);
  const throughout = Float64Array.from([...range(1, 20)].flatMap((shell) => [...spiralPoints(1000, 0.0028 * shell)]));
  const inOnePlane = throughout.map((value, k) => (k % 3 === 2 ? 0.01 : 0.9 * value));
  for (const points of [underSurface, throughout, inOnePlane]) {
    const { field, order } = layerGradients(thread, layers, solution, points);
    expect(order).toHaveLength(points.length / 3);
    expect(maximum(field.data.map((value, k) => Math.abs(value - direction[k % 3])))).toBeLessThan(2e-4);
  }
});
