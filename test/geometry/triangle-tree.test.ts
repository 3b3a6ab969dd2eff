import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { crossingPairs } from "../../core/geometry/crossings.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { corners, triangleCount, vertexCount, type Mesh } from "../../core/geometry/mesh.js";
import { TriangleTree } from "../../core/geometry/triangle-tree.js";
import { addScaled, cross, distance, dot, norm, normalize, subtract, type Vec3 } from "../../core/geometry/vector.js";
import { joinMeshes, weld } from "../../core/geometry/weld.js";
import { box, lumpy, moved, soup } from "../support/shapes.js";

const coordinate = fc.integer({ min: -1500, max: 1500 }).map((n) => n / 1000);
const point = fc.tuple(coordinate, coordinate, coordinate);

function distanceToTriangle(p: Vec3, triangle: Vec3[]) {
  const normal = normalize(cross(subtract(triangle[1], triangle[0]), subtract(triangle[2], triangle[0])));
  const edges = triangle.map((a, k) => ({ a, along: subtract(triangle[(k + 1) % 3], a) }));
  if (edges.every(({ a, along }) => dot(cross(along, subtract(p, a)), normal) >= 0))
    return Math.abs(dot(subtract(p, triangle[0]), normal));
  const share = ({ a, along }: (typeof edges)[0]) =>
    Math.max(0, Math.min(1, dot(subtract(p, a), along) / dot(along, along)));
  return Math.min(...edges.map((edge) => distance(p, addScaled(edge.a, edge.along, share(edge)))));
}

describe("TriangleTree", () => {
  test("finds the nearest point that a search of every triangle finds, before and after it has warmed up", async () => {
    const mesh = lumpy(icosphere(2));
    const tree = new TriangleTree(mesh);
    await fc.assert(
      fc.property(point, (p) => {
        const all = Array.from({ length: triangleCount(mesh) }, (_, t) => distanceToTriangle(p, corners(mesh, t)));
        const nearest = tree.nearest(p);
        expect(nearest.distance).toBeCloseTo(Math.min(...all), 10);
        expect(distance(p, nearest.position)).toBeCloseTo(nearest.distance, 10);
        expect(all[nearest.triangle]).toBeCloseTo(nearest.distance, 10);
      }),
      { numRuns: 400 },
    );
  });

  test("knows the inside of a box, also in line with its edges and corners", async () => {
    const tree = new TriangleTree(box([-1, -1, -1], [1, 1, 1], 4));
    const onLattice = fc.constantFrom(-1.5, -0.5, 0, 0.5, 1.5);
    await fc.assert(
      fc.property(
        fc.tuple(onLattice, onLattice, onLattice),
        (p) => tree.contains(p) === p.every((x) => Math.abs(x) < 1),
      ),
    );
  });

  test("a ray along an axis meets a box where its edges join", () => {
    const tree = new TriangleTree(box([-1, -1, -1], [1, 1, 1], 2));
    expect(tree.ray([0, 0, 5], [0, 0, -1])!.position).toEqual([0, 0, 1]);
    expect(tree.ray([0, 0, 5], [0, 0, 1])).toBeUndefined();
  });
});

describe("crossingPairs", () => {
  const count = (...meshes: Mesh[]) => crossingPairs(new TriangleTree(joinMeshes(meshes))).length;
  const pair = (points: number[], triangles: number[]) =>
    count({
      vertices: Float64Array.from([0, 0, 0, 4, 0, 0, 0, 4, 0, ...points]),
      triangles: Uint32Array.of(0, 1, 2, ...triangles),
    });

  test("two balls cross exactly when they overlap", async () => {
    await fc.assert(
      fc.property(point, (shift) => {
        fc.pre(Math.abs(norm(shift) - 0.5) > 0.1 && Math.abs(norm(shift) - 1.5) > 0.15);
        const crosses = count(icosphere(2), moved(icosphere(1, 0.5), shift)) > 0;
        return crosses === (norm(shift) > 0.5 && norm(shift) < 1.5);
      }),
      { numRuns: 40 },
    );
  });

  test("flat neighbours do not cross", () => expect(count(box([0, 0, 0], [1, 2, 3], 5))).toBe(0));

  test.each([
    ["pierced", [1, 1, -1, 1, 1, 1, 9, 9, 0], [3, 4, 5], 1],
    ["touching with a corner", [1, 1, 0, 1, 1, 1, 2, 1, 1], [3, 4, 5], 1],
    ["one within the other in a plane", [1, 1, 0, 2, 1, 0, 1, 2, 0], [3, 4, 5], 1],
    ["apart in a plane", [3, 3, 0, 4, 3, 0, 3, 4, 0], [3, 4, 5], 0],
    ["sharing a corner, and piercing", [1, 1, -1, 1, 1, 1], [0, 3, 4], 1],
    ["sharing only a corner", [-1, -1, -1, -1, -1, 1], [0, 3, 4], 0],
    ["folded flat at an edge", [1, 1, 0], [0, 1, 3], 1],
    ["opened flat at an edge", [1, -1, 0], [0, 1, 3], 0],
  ])("%s", (_, points, triangles, expected) => expect(pair(points, triangles)).toBe(expected));
});

test("weld restores a mesh from separate, rounded triangles", () => {
  const loose = soup(icosphere(2));
  const welded = weld({ ...loose, vertices: loose.vertices.map((x, i) => x + 1e-6 * Math.sin(i)) }, 1e-5);
  expect([vertexCount(welded), triangleCount(welded)]).toEqual([162, 320]);
});
