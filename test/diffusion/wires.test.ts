import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { randomLcg } from "d3-random";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { writeTck } from "../../core/formats/tracts/tck.js";
import { symmetric } from "../../core/forward/bem/formulations/symmetric.js";
import { integrate } from "../../core/forward/bem/integrals/matrix.js";
import { QUADRATURES } from "../../core/forward/bem/integrals/panels.js";
import { endCell, segmentCell } from "../../core/forward/bem/wires/cells.js";
import { checkWires } from "../../core/forward/bem/wires/check.js";
import { addScaled, cross, normalize, pointAt, subtract, type Vec3 } from "../../core/geometry/vector.js";
import { unknownsOf } from "../../core/head/fibers/lay.js";
import { lineLength } from "../../core/head/fibers/polyline.js";
import { locatorOf } from "../../core/head/locate.js";
import { isFlagged } from "../../core/head/placing/reliability.js";
import type { Head } from "../../core/model/head.js";
import { sphereHead, spiralPoints, THREE_LAYERS } from "../../testbed/heads.js";
import { solved } from "../../testbed/solve.js";
import { thread } from "../support/kernels.js";
import { listeningTask, scratchFolder } from "../support/run.js";
import { lineThrough, mismatch, sphereStudy, trace, wireTensor } from "./fixtures.js";
import { BENT, HEAD, modelOf, ring, wired } from "./wired-head.js";

describe("a fibre", () => {
  test("that was saved in metres is refused, as it would change nothing", () =>
    expect(wired([lineThrough(BENT).map((value) => value / 1000)])).rejects.toThrow(/0\.09\d mm long on average/));

  test("whose radius was given in metres gets a warning", async () => {
    const task = listeningTask();
    await wired([lineThrough(BENT)], { radius: 3e-6 }, HEAD, task);
    expect(task.warnings).toEqual([expect.stringMatching(/radius of 0\.003 mm .* almost no volume/)]);
  });

  test("is the same whichever way it runs and however it is sampled", () =>
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 40 }), async (segments) => {
        const [plain] = (await wired([lineThrough(BENT)])).fibers!;
        const [other] = (await wired([lineThrough(BENT.toReversed(), segments)])).fibers!;
        const last = plain.points.length - 3;
        expect(other.points).toHaveLength(plain.points.length);
        plain.points.forEach((value, i) => expect(other.points[last - i + 2 * (i % 3)]).toBeCloseTo(value, 9));
      }),
      { numRuns: 8 },
    ));

  test("as conductive as its host is left out, and a less conductive one is refused", async () => {
    expect(await wired([lineThrough(BENT)], { conductivity: 0.33 })).toBe(HEAD);
    await expect(wired([lineThrough(BENT)], { conductivity: 0.2 })).rejects.toThrow(
      /less than the 0.33 S\/m of "brain"/,
    );
  });

  test("that is closed has no ends, and conducts where an open one is broken", async () => {
    const [closed, open] = [await wired([ring(40, 0)]), await wired([ring(40, 0, 345)])];
    expect(unknownsOf(closed.fibers!)).toBe(closed.fibers![0].tissues.length);
    const sources = { positions: Float64Array.of(0.052, 0, -0.005, -0.052, 0, 0.005) };
    const [atGap, opposite] = (await solved(modelOf(open, sources))).errors(
      (await solved(modelOf(closed, sources))).gain,
    );
    expect(atGap).toBeGreaterThan(5 * opposite);
  });

  test("is clipped at the skull, and counted", async () => {
    const task = listeningTask();
    const head = await wired(
      [
        lineThrough([
          [0, 1, 0],
          [0, 1, 120],
        ]),
        lineThrough(BENT),
        ring(30, 65),
      ],
      {},
      HEAD,
      task,
    );
    expect(task.warnings.join()).toMatch(/Clipped 2 of 3 streamlines.*outside the head.*in "skull"/);
    expect(head.fibers).toHaveLength(3);
    expect(
      new Set(head.fibers!.flatMap(({ tissues }) => [...tissues].map((tissue) => head.tissues[tissue].name))),
    ).toEqual(new Set(["brain"]));
    expect(head.fibers!.some(({ points }) => Math.abs(lineLength(points) - 0.087) < 1e-3)).toBe(true);
  });

  test("flags the sources beside it, and no others", async () => {
    const head = await wired([
      lineThrough([
        [0, 0, -40],
        [0, 0, 40],
      ]),
    ]);
    const { expectedErrors } = modelOf(head, {
      positions: Float64Array.of(0.001, 0, 0, 0.005, 0, 0, 0.02, 0, 0),
    }).sources;
    expect(Array.from(expectedErrors, isFlagged)).toEqual([true, true, false]);
  });
});

test("a cell at an interface stays in its tissue, at any angle", async () => {
  const locator = locatorOf(HEAD);
  const brain = locator.tissueAt([0, 0, 0]);
  const unit = fc.nat(499).map((k) => pointAt(spiralPoints(500, 1), k));
  await fc.assert(
    fc.property(unit, unit, (outward, axis) => {
      const from = locator.tree.ray([0, 0, 0], outward)!.position;
      const tube = { from, to: addScaled(from, normalize(addScaled(axis, outward, -1.2)), 0.002), radius: 0.003 };
      for (const cell of [segmentCell(HEAD, brain, tube), endCell(HEAD, brain, tube)]) {
        const along = normalize(subtract(cell.to, cell.from));
        const spoke = normalize(cross(along, cross(along, addScaled(outward, [1, 2, 3], 1e-3))));
        for (const end of [cell.from, cell.to])
          for (const side of [-1, 1]) {
            const rim = addScaled(end, spoke, side * cell.radius);
            expect(locator.tissueAt(rim) === brain || locator.tree.distance(...rim) < 0.1 * tube.radius).toBe(true);
          }
      }
    }),
  );
});

test("tubes that overlap many times over are not definite, and so are bundled", async () => {
  const quadrature = QUADRATURES.standard;
  const check = (head: Head) => {
    const { system, cauchyUnknowns } = symmetric(head, quadrature);
    checkWires(thread, integrate(thread, system, quadrature.fineness, true), cauchyUnknowns!.blocks);
  };
  const coarse = sphereHead(THREE_LAYERS, 1);
  const lines = Array.from({ length: 12 }, (_, k) =>
    lineThrough([
      [0.1 * k, 0, -20 - k],
      [0, 0.1 * k, 20],
    ]),
  );
  const apart = await Promise.all(lines.map((line) => wired([line], {}, coarse)));
  const heap = (count: number) => ({ ...coarse, fibers: apart.slice(0, count).flatMap(({ fibers }) => fibers!) });
  expect(() => check(heap(2))).not.toThrow();
  expect(() => check(heap(12))).toThrow(/not definite/);
  const task = listeningTask();
  const bundled = await wired(lines, {}, coarse, task);
  expect(task.warnings.join()).toMatch(/overlap/);
  expect(() => check(bundled)).not.toThrow();
  expect(mismatch(wireTensor(bundled), wireTensor(heap(12)))).toBeLessThan(0.05);
});

describe("more streamlines than the budget allows", () => {
  // Two bundles that cross, one twice as dense as the other.
  const random = randomLcg(0.2);
  const lines = Array.from({ length: 3000 }, (_, k) => {
    const [u, v] = [30 * random() - 15, 30 * random() - 15];
    return lineThrough(
      k % 3 === 0
        ? [
            [-50, u, v],
            [50, u, v],
          ]
        : [
            [u + 10, v, -50],
            [u - 10, v + 5, 50],
          ],
      5,
    );
  });
  const thin = { radius: 0.0003, conductivity: 3 };
  const exact = {
    ...HEAD,
    fibers: lines.map((points) => ({
      points,
      radii: new Float64Array(5),
      tissues: new Int32Array(5),
      conductances: new Float64Array(5).fill(2.67 * Math.PI * 0.0003 ** 2),
    })),
  };

  test.each([400, 2500])(
    "are bundled into %i unknowns with their conductance, in each place and direction",
    async (budget) => {
      const head = await wired(lines, { ...thin, budget });
      expect(unknownsOf(head.fibers!)).toBeLessThanOrEqual(budget);
      expect(unknownsOf(head.fibers!)).toBeGreaterThan(0.8 * budget);
      expect(trace(wireTensor(head)) / trace(wireTensor(exact))).toBeCloseTo(1, 3);
      expect(mismatch(wireTensor(head), wireTensor(exact))).toBeLessThan(0.02);
      const above = ([, , z]: Vec3) => z > 0.03;
      expect(mismatch(wireTensor(head, above), wireTensor(exact, above))).toBeLessThan(0.15);
    },
  );

  test("can be cancelled", async () => {
    const stop = new AbortController();
    const task = {
      ...listeningTask(stop.signal),
      progress: (stage: string) => stage.startsWith("Bundling") && stop.abort(),
    };
    await expect(wired(lines, { ...thin, budget: 400 }, HEAD, task)).rejects.toThrow(/abort/i);
  });
});

test("a study's tracts must lie in the head, which a transform can see to", async () => {
  const folder = scratchFolder();
  const study = sphereStudy(folder, { level: 1 });
  writeFileSync(
    join(folder, "far.tck"),
    writeTck([
      lineThrough([
        [128, 128, 100],
        [128, 128, 150],
      ]),
    ]),
  );
  writeFileSync(join(folder, "none.tck"), writeTck([]));
  const fibers = { file: "far.tck", radius: 2, conductivity: 3 };
  await expect(study.head({ fibers })).rejects.toThrow(/100 % lies outside the brain.*"transform"/);
  await expect(study.head({ fibers: { ...fibers, file: "none.tck" } })).rejects.toThrow(/no streamline/);
  await expect(study.head({ fibers: { ...fibers, radius: 2000 } })).rejects.toThrow(/radius of 2000 mm/);
  const transform = [
    [1, 0, 0, -128],
    [0, 1, 0, -128],
    [0, 0, 1, -125],
  ];
  const [{ points, conductances }] = (await study.head({ fibers: { ...fibers, transform } })).fibers!;
  expect(points[2]).toBeCloseTo(-0.025, 7);
  expect(conductances[0] / (2.67 * Math.PI * 0.002 ** 2)).toBeCloseTo(1, 9);
});
