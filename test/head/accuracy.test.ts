import { describe, expect, test } from "vitest";
import { buildHead } from "../../core/head/build.js";
import { addDefects } from "../../core/head/defects/index.js";
import { smoothHead } from "../../core/head/smooth.js";
import { maximum } from "../../core/math/statistics.js";
import { quietTask } from "../../core/task.js";
import {
  sphereGain,
  sphereHead,
  sphereSurfaces,
  sphereTissues,
  spiralPoints,
  THREE_LAYERS,
} from "../../testbed/heads.js";
import { relativeErrors } from "../../testbed/relative-errors.js";
import { solved } from "../../testbed/solve.js";
import { splitBall } from "../support/shapes.js";
import { againstSeries, CAP, errorsOf, iso, modelOf } from "./against-series.js";

describe("against the series of spheres", () => {
  const sources = spiralPoints(20, 0.045);

  test("a sphere split into halves of one conductivity equals the whole one", async () => {
    const { north, south, cut } = splitBall(0.087, 10);
    const outer = sphereSurfaces(THREE_LAYERS, 2).slice(1);
    const head = (other: string) =>
      buildHead(
        { ...sphereTissues(THREE_LAYERS), south: iso(0.33) },
        [
          { name: "north", mesh: north, inside: "brain", outside: "skull" },
          { name: "south", mesh: south, inside: other, outside: "skull" },
          ...(other === "brain" ? [] : [{ name: "cut", mesh: cut, inside: "brain", outside: other }]),
          ...outer,
        ],
        quietTask,
      );
    const apart = Float64Array.from(sources.filter((_, i) => Math.abs(sources[i - (i % 3) + 2]) > 0.015));
    const whole = (await solved(modelOf(head("brain"), apart))).gain;
    const ownError = relativeErrors(whole, sphereGain(THREE_LAYERS, CAP.positions, apart), apart.length / 3);
    const difference = await errorsOf(modelOf(head("south"), apart), whole);
    expect(maximum(difference)).toBeLessThan(Math.min(...ownError) / 4);
  });

  test("a ball of CSF cut into the middle gives the series of four layers", async () => {
    const lesions = [{ shape: { center: [0, 0, 0] as const, diameter: 0.1 }, filling: "csf" }];
    const head = await addDefects(
      smoothHead(sphereHead(THREE_LAYERS, 2), quietTask),
      { lesions },
      { csf: iso(1.79) },
      "",
      quietTask,
    );
    const errors = await againstSeries(
      head,
      [{ radius: 0.05, conductivity: 1.79 }, ...THREE_LAYERS],
      spiralPoints(10, 0.03),
    );
    expect(maximum(errors)).toBeLessThan(0.01);
  });
});
