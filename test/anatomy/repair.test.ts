import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { isosurface } from "../../core/anatomy/lattice/isosurface.js";
import { fieldOf, latticeAround } from "../../core/anatomy/lattice/lattice.js";
import { crossingPairs } from "../../core/geometry/crossings.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { signedVolume, triangleCount, type Mesh } from "../../core/geometry/mesh.js";
import { closeSurface } from "../../core/geometry/repair/close.js";
import { TriangleTree } from "../../core/geometry/triangle-tree.js";
import {
  addScaled,
  distance,
  norm,
  normalize,
  pointAt,
  pointsOf,
  scale,
  type Vec3,
} from "../../core/geometry/vector.js";
import { joinMeshes } from "../../core/geometry/weld.js";
import { repairSurfaces } from "../../core/head/repair/surfaces.js";
import { quietTask } from "../../core/task.js";
import { refusalOf } from "../formats/support.js";
import { keepTriangles, leastAngles, mapped, moved, soup, splitBall } from "../support/shapes.js";
import { BALL, bulged, expectSoundSphere } from "./support.js";

const named = (...meshes: Mesh[]) => meshes.map((mesh, i) => ({ file: `surface ${i}`, mesh }));

describe("one surface", () => {
  test("a sound one is left as it is, however it is wound or stored", () => {
    for (const given of [BALL, soup(BALL), mapped(BALL, ([x, y, z]) => [-x, y, z])]) {
      const { mesh, mended } = closeSurface(given, "a");
      expect(mended).toEqual([]);
      expect(signedVolume(mesh)).toBeCloseTo(signedVolume(BALL), 12);
    }
  });

  test("any mixture of missing, doubled, flipped and stray faces is mended", async () => {
    const small = icosphere(2, 0.087);
    const some = fc.array(fc.nat(triangleCount(small) - 1), { maxLength: 12 });
    await fc.assert(
      fc.property(some, some, some, some, (missing, doubled, flipped, finned) => {
        const vertices = [...small.vertices];
        const faces = pointsOf(small.triangles).flatMap(([a, b, c], t) => {
          const own = missing.includes(t) ? [] : flipped.includes(t) ? [c, b, a] : [a, b, c];
          const tip = finned.includes(t)
            ? vertices.push(...scale(pointAt(small.vertices, a), 1.1 + t / 1e4)) / 3 - 1
            : -1;
          return [
            ...own,
            ...(doubled.includes(t) ? [b, a, c] : []),
            ...(tip < 0 || missing.includes(t) ? [] : [a, b, tip]),
          ];
        });
        const { mesh } = closeSurface(
          { vertices: Float64Array.from(vertices), triangles: Uint32Array.from(faces) },
          "a",
        );
        expectSoundSphere(mesh);
        expect(signedVolume(mesh) / signedVolume(small)).toBeCloseTo(1, 1.3);
      }),
      { numRuns: 40 },
    );
  });

  test("a scalp that is open at the neck gets a floor of triangles like its own", () => {
    const { mesh, mended } = closeSurface(
      keepTriangles(BALL, (middle) => middle[2] > -0.06),
      "a",
    );
    expectSoundSphere(mesh);
    expect(mended).toEqual([
      expect.stringMatching(/^closed 1 hole \(1[23]\d.* mm across, at \(0\.0, 0\.0, -(59|60)\.\d\) mm/),
    ]);
    expect(pointsOf(mesh.vertices).filter((point) => norm(point) < 0.085).length).toBeGreaterThan(20);
    expect(Math.min(...leastAngles(mesh))).toBeGreaterThan(10);
  });

  test("a triangle without area is removed", () => {
    const [a, b, c] = BALL.triangles;
    const vertices = BALL.vertices.slice();
    vertices.set(addScaled(scale(pointAt(vertices, a), 0.5), pointAt(vertices, b), 0.5), 3 * c);
    const { mesh, mended } = closeSurface({ ...BALL, vertices }, "a");
    expect(mended).toEqual(["removed 1 flat triangle"]);
    expect(Math.min(...leastAngles(mesh))).toBeGreaterThan(5);
  });

  test("a vertex that was thrown across its neighbours is smoothed back", async () => {
    const [first] = pointsOf(BALL.vertices);
    const folded = mapped(BALL, (p) =>
      distance(p, first) === 0 ? scale(normalize(addScaled(p, [0, 0.1, 1], 0.015)), 0.0868) : p,
    );
    const [{ mesh, changes }] = await repairSurfaces(named(folded), undefined, quietTask);
    expect(changes).toEqual(["smoothed where it crossed itself"]);
    expectSoundSphere(mesh);
  });
});

describe("handles", () => {
  /** A rod 150 mm long, with a hoop on its side or a tunnel under its surface. */
  function withHandle(kind: "hoop" | "tunnel", thickness: number) {
    const lattice = latticeAround([-0.0143, -0.0752, -0.0141, 0.035, 0.075, 0.014], 0.004, 0.003);
    const rod = ([x, y, z]: Vec3) => Math.hypot(x, Math.max(0, Math.abs(y) - 0.06), z) - 0.015;
    const tube = ([x, y, z]: Vec3) => Math.hypot(Math.hypot(x - 0.016, y) - 0.013, z) - thickness / 2;
    const field = fieldOf(lattice, (p) => (kind === "hoop" ? Math.min(rod(p), tube(p)) : Math.max(rod(p), -tube(p))));
    return named(isosurface(lattice, field));
  }

  test.each(["hoop", "tunnel"] as const)("a thin %s is removed", async (kind) => {
    const [{ mesh, changes, displacement }] = await repairSurfaces(withHandle(kind, 0.005), undefined, quietTask);
    expect(changes).toContain("removed 1 handle");
    expectSoundSphere(mesh);
    expect(displacement!.distance).toBeLessThan(0.004);
  });

  test("a thick one may be anatomy, and stays", async () => {
    const [{ changes }] = await repairSurfaces(withHandle("hoop", 0.012), undefined, quietTask);
    expect(changes).toEqual([]);
  });
});

describe("a head", () => {
  test("a small crossing is mended where it is, and the true displacement is reported", async () => {
    const given = named(bulged(BALL, 0.007), icosphere(3, 0.092), icosphere(3, 0.1));
    const repaired = await repairSurfaces(given, undefined, quietTask);
    for (const [i, { mesh, displacement }] of repaired.slice(0, 2).entries()) {
      const moves = pointsOf(mesh.vertices).map((to, v) => ({
        to,
        by: distance(to, pointAt(given[i].mesh.vertices, v)),
      }));
      expect(displacement!.distance).toBe(Math.max(...moves.map(({ by }) => by)));
      expect(displacement!.distance).toBeLessThan(0.002);
      expect(moves.filter(({ to, by }) => by > 0 && to[2] < 0.075)).toEqual([]);
    }
    const top = (mesh: Mesh) => Math.max(...pointsOf(mesh.vertices).map((point) => point[2]));
    expect(top(repaired[1].mesh) - top(repaired[0].mesh)).toBeGreaterThan(0.0004);
    expect(repaired[2].changes).toEqual([]);
  });

  test("white and pial surfaces that share a wall, and hemispheres that cross, are all parted", async () => {
    const hemisphere = (side: number, radius: number) =>
      mapped(icosphere(3, radius), ([x, y, z]) => [side * Math.max(-0.0005, side * x + 0.025), y + 0.001 * side, z]);
    const sides = [-1, 1].flatMap((side) => [0.027, 0.03].map((radius) => hemisphere(side, radius)));
    const repaired = await repairSurfaces(named(...sides, BALL), undefined, quietTask);
    expect(crossingPairs(new TriangleTree(joinMeshes(sides))).length).toBeGreaterThan(0);
    expect(crossingPairs(new TriangleTree(joinMeshes(repaired.map(({ mesh }) => mesh))))).toEqual([]);
    expect(Math.max(...repaired.map(({ displacement }) => displacement?.distance ?? 0))).toBeLessThan(0.004);
  });

  test("a thin layer that does not cross is left alone", async () => {
    const repaired = await repairSurfaces(named(BALL, icosphere(3, 0.0872)), undefined, quietTask);
    expect(repaired.flatMap(({ changes }) => changes)).toEqual([]);
  });

  test("surfaces in different frames are refused", async () => {
    const given = named(moved(icosphere(2, 0.08), [0, 0, 0.04] as Vec3), icosphere(2, 0.092));
    expect(await refusalOf(() => repairSurfaces(given, undefined, quietTask))).toMatch(/share a frame/);
  });

  test("patches that meet are not taken for surfaces with holes", async () => {
    const given = named(...Object.values(splitBall(0.08, 4)));
    expect((await repairSurfaces(given, undefined, quietTask)).flatMap(({ changes }) => changes)).toEqual([]);
    expect(await refusalOf(() => repairSurfaces(given, { vertices: 200 }, quietTask))).toMatch(/meets others/);
  });
});
