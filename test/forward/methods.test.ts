// Every forward method, through the one pipeline and on the engine's threads.
import { describe, expect, test } from "vitest";
import { FORWARD_METHODS, type ForwardMethodName } from "../../core/forward/pipeline.js";
import { pointsOf } from "../../core/geometry/vector.js";
import { makeModel } from "../../core/head/placing/index.js";
import { column, mean, rowsIn } from "../../core/math/rows.js";
import { maximum } from "../../core/math/statistics.js";
import type { Conductivity } from "../../core/model/conductivity.js";
import type { Head } from "../../core/model/head.js";
import type { Model } from "../../core/model/model.js";
import { quietTask } from "../../core/task.js";
import { forwardBy } from "../../host/forward.js";
import { sphereGain, sphereHead, spiralPoints, THREE_LAYERS } from "../../testbed/heads.js";
import { relativeErrors } from "../../testbed/relative-errors.js";

const SOURCES = spiralPoints(6, 0.05);
/** The head lies off the origin, as a real one does. */
const moved = (points: Float64Array) => points.map((value, i) => value + [0.01, -0.02, 0.04][i % 3]);
const round = sphereHead(THREE_LAYERS, 3);
/** Electrodes on vertices lie on the sphere itself. */
const ELECTRODES = Float64Array.from(
  pointsOf(round.vertices)
    .filter((point, k) => Math.hypot(...point) > 0.099 && k % 30 === 0)
    .flat(),
);
const HEAD = { ...round, vertices: moved(round.vertices) };

function modelOf(head: Head, sources = SOURCES) {
  const names = pointsOf(ELECTRODES).map((_, e) => `E${e}`);
  return makeModel(head, { names, positions: moved(ELECTRODES) }, { positions: moved(sources) }, quietTask);
}

const gainBy = async (method: ForwardMethodName, model: Model) =>
  (await forwardBy(method, [model], { cache: false }, quietTask))[0].leadfield.gain;

function withConductivity(name: string, conductivity: Conductivity) {
  return { ...HEAD, tissues: HEAD.tissues.map((tissue) => (tissue.name === name ? { name, conductivity } : tissue)) };
}

test.each([
  ["bem", 0.02],
  ["spheres", 1e-9],
] as const)("%s gives the spheres' leadfield to %s, on the average reference", async (method, tolerance) => {
  const gain = await gainBy(method, modelOf(HEAD));
  expect(maximum(relativeErrors(gain, sphereGain(THREE_LAYERS, ELECTRODES, SOURCES), 6))).toBeLessThan(tolerance);
  expect(Math.abs(mean(column(rowsIn(gain, ELECTRODES.length / 3), 4)))).toBeLessThan(1e-12 * maximum(gain));
});

describe("the sphere series", () => {
  test("takes a skull's radial and tangential conductivity from the head", async () => {
    const skull = { conductivity: 0.004, tangential: 0.04 };
    const head = withConductivity("skull", { kind: "shell", radial: 0.004, tangential: 0.04 });
    const exact = sphereGain(THREE_LAYERS.with(1, { ...THREE_LAYERS[1], ...skull }), ELECTRODES, SOURCES);
    expect(maximum(relativeErrors(await gainBy("spheres", modelOf(head)), exact, 6))).toBeLessThan(1e-9);
  });

  const tensor = [[1, 0, 0], [0, 2, 0], [0, 0, 1]] as const; // prettier-ignore
  const stretched = { ...HEAD, vertices: moved(round.vertices.map((value, i) => value * (i % 3 === 2 ? 1.01 : 1))) };
  test.each([
    ["a head that is 1 % out of round", modelOf(stretched), /not a sphere/],
    ["a tensor", modelOf(withConductivity("brain", { kind: "tensor", tensor })), /conductivity of "brain"/],
    ["a source in the scalp", modelOf(HEAD, Float64Array.of(0, 0, 0.096)), /outside the innermost/],
  ])("refuses %s, before and at solving", async (_, model, cause) => {
    expect(() => FORWARD_METHODS.spheres.predict(model)).toThrow(cause);
    await expect(gainBy("spheres", model)).rejects.toThrow(cause);
  });
});
