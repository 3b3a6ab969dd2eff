import { describe, expect, test } from "vitest";
import { applyAffine, transformPoints, type Affine } from "../../core/geometry/affine.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { applyMatrix } from "../../core/geometry/matrix3.js";
import { flipTriangles } from "../../core/geometry/mesh.js";
import { pointAt, type Vec3 } from "../../core/geometry/vector.js";
import { buildHead } from "../../core/head/build.js";
import { makeModel } from "../../core/head/placing/index.js";
import { maximum } from "../../core/math/statistics.js";
import { quietTask } from "../../core/task.js";
import {
  sphereElectrodes,
  sphereGain,
  sphereModel,
  sphereSurfaces,
  sphereTissues,
  spiralPoints,
  THREE_LAYERS,
} from "../../testbed/heads.js";
import { solved } from "../../testbed/solve.js";

const ELECTRODES = spiralPoints(32, 0.1);
const SOURCES = spiralPoints(12, 0.045);

describe("the series", () => {
  test("equals the closed form for a dipole at the centre of one sphere", () => {
    const gain = sphereGain(
      [{ radius: 0.1, conductivity: 0.3 }],
      Float64Array.of(0, 0, 0.1, 0, 0, -0.1),
      new Float64Array(3),
    );
    expect(gain[2]).toBeCloseTo(3 / (4 * Math.PI * 0.3 * 0.1 ** 2), 9);
  });

  test("does not notice a boundary between equal conductivities", () => {
    const [whole, split] = [[0.1], [0.07, 0.09, 0.1]].map((radii) =>
      sphereGain(
        radii.map((radius) => ({ radius, conductivity: 0.3 })),
        ELECTRODES,
        SOURCES,
      ),
    );
    expect(maximum(split.map((value, k) => Math.abs(value - whole[k])))).toBeLessThan(1e-9 * maximum(whole));
  });
});

test("a source in an outer tissue is as right as one in the brain", async () => {
  const layers = [0.03, 0.06, 0.1].map((radius) => ({ radius, conductivity: 0.3 }));
  const sources = Float64Array.of(0, 0.01, 0, 0.045, 0, 0, 0, 0, -0.075);
  const { errors } = await solved(sphereModel(layers, 3, ELECTRODES, sources));
  expect(maximum(errors(sphereGain([layers[2]], ELECTRODES, sources)))).toBeLessThan(0.02);
});

describe("invariances", async () => {
  const surfaces = sphereSurfaces(THREE_LAYERS, 2);
  const model = sphereModel(THREE_LAYERS, 2, ELECTRODES, SOURCES);
  const { gain } = await solved(model);
  const modelOf = (declared: typeof surfaces, electrodes = ELECTRODES, positions = SOURCES, layers = THREE_LAYERS) =>
    makeModel(
      buildHead(sphereTissues(layers), declared, quietTask),
      sphereElectrodes(layers, electrodes),
      { positions },
      quietTask,
    );

  test("the order and winding of the surfaces do not matter", async () => {
    const shuffled = [2, 0, 1].map((k) => ({
      ...surfaces[k],
      mesh: {
        ...surfaces[k].mesh,
        triangles: k === 1 ? surfaces[k].mesh.triangles : flipTriangles(surfaces[k].mesh.triangles),
      },
    }));
    expect(maximum((await solved(modelOf(shuffled))).errors(gain))).toBeLessThan(5e-5);
  });

  test("moving, turning and enlarging the head, and scaling its conductivities, change only what they should", async () => {
    const [c, s] = [1.2 * Math.cos(0.7), 1.2 * Math.sin(0.7)];
    const move: Affine = { linear: [[c, -s, 0], [s, c, 0], [0, 0, 1.2]], shift: [1.5, -0.7, 0.3] }; // prettier-ignore
    const moved = surfaces.map((surface) => ({
      ...surface,
      mesh: { ...surface.mesh, vertices: transformPoints(move, surface.mesh.vertices) },
    }));
    const layers = THREE_LAYERS.map((layer) => ({ ...layer, conductivity: 5 * layer.conductivity }));
    const electrodes = Float64Array.from(model.electrodes.flatMap(({ position }) => applyAffine(move, position)));
    const expected = new Float64Array(gain.length);
    for (let k = 0; k < gain.length / 3; k++)
      expected.set(
        applyMatrix(move.linear, pointAt(gain, k)).map((x) => x / (5 * 1.2 ** 3)),
        3 * k,
      );
    expect(
      maximum((await solved(modelOf(moved, electrodes, transformPoints(move, SOURCES), layers))).errors(expected)),
    ).toBeLessThan(5e-5);
  });

  test.each([1, 3, 7])("%i threads give the same", async (threads) => {
    expect(maximum((await solved(model, { threads })).errors(gain))).toBeLessThan(1e-5);
  });

  test("every column has the average reference", () => {
    const sums = SOURCES.map((_, k) =>
      Math.abs(model.electrodes.reduce((sum, __, e) => sum + gain[e * SOURCES.length + k], 0)),
    );
    expect(maximum(sums)).toBeLessThan(1e-12 * maximum(gain));
  });
});

test("enclosed air is the limit of a poor conductor, also for an electrode on its wall", async () => {
  const centre: Vec3 = [0.03, 0, 0.01];
  const cavity = icosphere(2, 0.025);
  const surfaces = [
    {
      name: "cavity",
      mesh: { ...cavity, vertices: cavity.vertices.map((x, k) => x + centre[k % 3]) },
      inside: "cavity",
      outside: "brain",
    },
    { name: "scalp", mesh: icosphere(2, 0.1), inside: "brain", outside: "air" },
  ];
  const positions = Float64Array.of(...ELECTRODES, ...pointAt(surfaces[0].mesh.vertices, 7));
  const electrodes = { ...sphereElectrodes([], positions), implanted: Array.from({ length: 33 }, (_, e) => e === 32) };
  const [air, poor] = await Promise.all(
    [{ kind: "insulator" } as const, { kind: "isotropic", value: 3e-5 } as const].map((conductivity) => {
      const head = buildHead({ cavity: conductivity, brain: { kind: "isotropic", value: 0.3 } }, surfaces, quietTask);
      return solved(
        makeModel(head, electrodes, { positions: Float64Array.of(-0.03, 0.01, 0, 0.02, 0.05, 0.02) }, quietTask),
      );
    }),
  );
  expect(maximum(air.errors(poor.gain))).toBeLessThan(0.01);
});
