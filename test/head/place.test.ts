import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { icosphere } from "../../core/geometry/icosphere.js";
import { corners } from "../../core/geometry/mesh.js";
import { distance, pointAt } from "../../core/geometry/vector.js";
import { buildHead } from "../../core/head/build.js";
import { latticeSpacing, sourceGrid } from "../../core/head/placing/grid.js";
import { makeModel } from "../../core/head/placing/index.js";
import { placeSourcesInSteps } from "../../core/head/placing/sources.js";
import { headMesh } from "../../core/model/head.js";
import { quietTask } from "../../core/task.js";
import { sphereHead, sphereSurfaces, sphereTissues, spiralPoints, THREE_LAYERS } from "../../testbed/heads.js";
import { listeningTask } from "../support/run.js";
import { box } from "../support/shapes.js";

/** Cubes of half-widths 70, 75 and 83 mm, in which every distance is known exactly, with a ball of air in the middle. */
const HALF_WIDTHS = [0.07, 0.075, 0.083];
const walls = sphereSurfaces(THREE_LAYERS, 0).map((surface, k) => {
  const r = HALF_WIDTHS[k];
  return { ...surface, mesh: box([-r, -r, -r], [r, r, r], 14) };
});
const cubes = buildHead(sphereTissues(THREE_LAYERS), walls, quietTask);
const sinus = { name: "sinus", mesh: icosphere(1, 0.01), inside: "air", outside: "brain" };
const hollow = buildHead(sphereTissues(THREE_LAYERS), [...walls, sinus], quietTask);

const mm = (points: number[][]) => Float64Array.from(points.flat(), (x) => x / 1000);
function place(electrodes: number[][], sources: number[][], { implanted = false, head = cubes } = {}) {
  const task = listeningTask();
  const all = [...electrodes, [83, 1, 2], [-83, 1, 2]];
  const given = {
    file: "cap.tsv",
    names: all.map((_, e) => `E${e + 1}`),
    positions: mm(all),
    implanted: all.map((_, e) => implanted && e < electrodes.length),
  };
  return { ...makeModel(head, given, { positions: mm(sources), file: "sources.tsv" }, task), ...task };
}
const DEEP = [[0, 0, 25]];

describe("electrodes", () => {
  test("are projected onto the scalp, from outside or from inside the skull", () => {
    const { electrodes, warnings, notes } = place(
      [
        [10, 20, 88],
        [10, -74, 5],
      ],
      DEEP,
    );
    expect(electrodes.map(({ displacement }) => Math.round(displacement * 1e6))).toEqual([5000, 9000, 0, 0]);
    expect(distance(electrodes[1].position, [0.01, -0.083, 0.005])).toBeLessThan(1e-12);
    for (const { contact, position } of electrodes) {
      if (contact.kind !== "surface") throw new Error("A scalp electrode lies on a surface.");
      const triangle = corners(headMesh(cubes), contact.triangle);
      position.forEach((x, k) =>
        expect(triangle.reduce((sum, c, i) => sum + c[k] * contact.weights[i], 0)).toBeCloseTo(x, 12),
      );
    }
    expect(warnings).toEqual([]);
    expect(notes[0]).toMatch(/9 mm at most \(E2\)/);
  });

  test("past 10 mm get a warning, and past 30 mm a refusal", () => {
    expect(place([[0, 0, 92.9]], DEEP).warnings).toEqual([]);
    expect(place([[0, 0, 93.1]], DEEP).warnings[0]).toMatch(
      /^cap.tsv: 1 electrode is more than 10 mm .* E1 \(10.1 mm\)/,
    );
    expect(place([[0, 0, 112.9]], DEEP).warnings).toHaveLength(1);
    expect(() => place([[0, 0, 113.1]], DEEP)).toThrow(/^cap.tsv: .* more than 30 mm .* E1 \(30.1 mm\)/);
    expect(() => place([[0, 0, 40]], DEEP)).toThrow(/implanted/);
  });

  test("in the wrong unit are told the unit that would fit", () => {
    const given = { names: [..."abcdefgh"], positions: spiralPoints(8, 0.01) };
    expect(() => makeModel(sphereHead(THREE_LAYERS, 1), given, { positions: mm(DEEP) }, quietTask)).toThrow(
      /numbers in cm are read as mm/,
    );
  });

  test("that land on one place are reported", () =>
    expect(
      place(
        [
          [3, 4, 85],
          [3, 4, 86],
        ],
        DEEP,
      ).warnings[0],
    ).toMatch(/one place: E1 = E2/));

  test("need names of their own, and a second one", () => {
    const model =
      (...names: string[]) =>
      () =>
        makeModel(cubes, { names, positions: spiralPoints(names.length, 0.09) }, { positions: mm(DEEP) }, quietTask);
    expect(model("Cz", "Fz", "Cz")).toThrow(/More than one electrode is named Cz/);
    expect(model("Cz")).toThrow(/only one electrode/);
  });

  test("implanted ones stay where they are, or lie on the surface that they touch", () => {
    const { electrodes, head, warnings } = place(
      [
        [1, 2, 40],
        [1, 2, 72],
        [1, 2, 70.01],
      ],
      DEEP,
      { implanted: true },
    );
    const where = electrodes.map(({ contact }) =>
      contact.kind === "volume" ? head.tissues[contact.tissue].name : headMesh(head).surfaceOf[contact.triangle],
    );
    expect(where).toEqual(["brain", "skull", 0, 2, 2]);
    expect(electrodes[0]).toMatchObject({ position: [0.001, 0.002, 0.04], displacement: 0, implanted: true });
    expect(warnings).toEqual([]);
  });

  test("implanted ones are refused in air, and on a source", () => {
    expect(() => place([[0, 0, 90]], DEEP, { implanted: true })).toThrow(/E1 .* 7 mm outside the head/);
    expect(() => place([[0, 0, 1]], DEEP, { implanted: true, head: hollow })).toThrow(/does not conduct/);
    expect(() => place(DEEP, DEEP, { implanted: true })).toThrow(/Source 0 .* lies on the electrode E1/);
    expect(place([[0, 0, 25.5]], DEEP, { implanted: true }).warnings[0]).toMatch(/within 1 mm of an implanted/);
  });
});

describe("sources", () => {
  test("each gets its tissue and clearance, and keeps its place", async () => {
    const coordinate = fc.integer({ min: -82, max: 82 }).map((x) => x + 0.25);
    await fc.assert(
      fc.property(fc.array(fc.tuple(coordinate, coordinate, coordinate), { minLength: 1 }), (points) => {
        const { sources, head } = place([], points);
        expect(sources.positions).toEqual(mm(points));
        points.forEach((point, s) => {
          const reach = point.map((x) => Math.abs(x) / 1000);
          const layer = HALF_WIDTHS.findIndex((r) => Math.max(...reach) < r);
          const toInner = layer ? Math.hypot(...reach.map((x) => Math.max(0, x - HALF_WIDTHS[layer - 1]))) : Infinity;
          expect(head.tissues[sources.tissues[s]].name).toBe(["brain", "skull", "scalp"][layer]);
          expect(sources.clearances[s]).toBeCloseTo(Math.min(toInner, HALF_WIDTHS[layer] - Math.max(...reach)), 12);
        });
      }),
      { numRuns: 50 },
    );
  });

  test("in the skull are counted, and kept", () => {
    const { warnings, sources } = place([], [...DEEP, [0, 1, 71], [0, 1, 72]]);
    expect(warnings[0]).toMatch(/2 of 3 sources are in "skull".* by 2 mm, is source 2 /);
    expect(sources.tissues).toHaveLength(3);
  });

  test.each([
    [
      "outside",
      [0, 0, 90],
      /^sources.tsv: 1 of 2 sources is outside the head.* 7 mm, is source 1 .* \(0.0, 0.0, 90.0\)/,
    ],
    ["in enclosed air", [0, 0, 2], /in "enclosed air", which does not conduct/],
    ["on an interface", [1, 2, 70], /on an interface.* on brain.off/],
    ["on the scalp", [83, 83, 83], /on an interface.* on scalp.off/],
    ["not finite", [1, NaN, 0], /Source 1 .* not a finite point/],
  ])("%s is refused", (_, source, message) =>
    expect(() => place([], [...DEEP, source], { head: hollow })).toThrow(message),
  );

  test("bad electrodes and bad sources are reported together", () =>
    expect(() => place([[0, 0, 200]], [[0, 0, 90]])).toThrow(/^cap.tsv: .*\nsources.tsv: /));

  test("placing many can be cancelled", async () => {
    const task = listeningTask(AbortSignal.abort());
    await expect(placeSourcesInSteps(cubes, { positions: spiralPoints(21_000, 0.069) }, task)).rejects.toThrow(/abort/);
  });
});

describe("a grid", () => {
  test("fills the brain up to its margin, x first", () => {
    const { positions, spacing } = sourceGrid(cubes, { spacing: 0.01 }, "study.json", quietTask);
    expect([positions.length / 3, spacing]).toEqual([13 ** 3, 0.01]);
    expect(pointAt(positions, 1)).toEqual([-0.05, -0.06, -0.06]);
  });

  test("is recognised in a table, and scattered points are not", () => {
    const { positions } = sourceGrid(hollow, { spacing: 0.01 }, "study.json", quietTask);
    expect(latticeSpacing(positions.map((x) => x + 0.0013))).toBeCloseTo(0.01, 12);
    expect(latticeSpacing(spiralPoints(200, 0.05).map((x) => Math.round(x * 1e3) / 1e3))).toBeUndefined();
  });

  test("leaves out enclosed air, and fills the tissues that it is given", () => {
    const count = (options: object) =>
      sourceGrid(hollow, { spacing: 0.012, margin: 0, ...options }, "", quietTask).positions.length / 3;
    expect(count({})).toBe(11 ** 3 - 1);
    expect(count({ tissues: ["skull"] })).toBe(13 ** 3 - 11 ** 3);
  });

  test.each([
    [{ spacing: 5e-6 }, /limit of 2,000,000 sources/],
    [{ spacing: 0.01, margin: 0.1 }, /has no point/],
    [{ spacing: 0.01, tissues: ["brian"] }, /Did you mean "brain"/],
  ])("%o is refused", (options, message) =>
    expect(() => sourceGrid(cubes, options, "study.json", quietTask)).toThrow(message),
  );
});
