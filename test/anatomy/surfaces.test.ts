import * as fc from "fast-check";
import { expect, test } from "vitest";
import { isosurface } from "../../core/anatomy/lattice/isosurface.js";
import { fieldOf, nodePosition, nodesOf, type Lattice } from "../../core/anatomy/lattice/lattice.js";
import { dilate, distanceTo, erode } from "../../core/anatomy/lattice/morphology.js";
import { surfaceOf } from "../../core/anatomy/meshing/surface.js";
import { section } from "../../core/anatomy/picture/section.js";
import { crossingPairs } from "../../core/geometry/crossings.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { signedVolume, vertexCount } from "../../core/geometry/mesh.js";
import { resample, resampleMesh } from "../../core/geometry/remesh/resample.js";
import { TriangleTree } from "../../core/geometry/triangle-tree.js";
import { distance, normalize } from "../../core/geometry/vector.js";
import { quietTask } from "../../core/task.js";
import { listeningTask } from "../support/run.js";
import { leastAngles, lumpy, mapped } from "../support/shapes.js";
import { expectClosed, expectSoundSphere } from "./support.js";

const LATTICE: Lattice = { size: [5, 6, 7], origin: [1, 2, 3], step: 0.5 };
const NODES = 5 * 6 * 7;

test("the distance transform agrees with a search through all nodes", async () => {
  await fc.assert(
    fc.property(fc.array(fc.nat(NODES - 1), { minLength: 1, maxLength: 12 }), (chosen) => {
      const mask = new Uint8Array(NODES).map((_, node) => Number(chosen.includes(node)));
      const searched = fieldOf(LATTICE, (point) =>
        Math.min(...nodesOf(mask).map((node) => distance(point, nodePosition(LATTICE, node)))),
      );
      expect(distanceTo(LATTICE, mask)).toEqual(searched);
      const grown = dilate(LATTICE, mask, 0.75);
      expect(grown).toEqual(Uint8Array.from(searched, (away) => Number(away <= 0.75)));
      expect(erode(LATTICE, grown, 0.5)).toEqual(
        Uint8Array.from(distanceTo(LATTICE, grown, 0), (depth) => Number(depth > 0.5)),
      );
    }),
    { numRuns: 30 },
  );
});

test("the isosurface of any field is closed, outward and free of crossings", async () => {
  await fc.assert(
    fc.property(fc.array(fc.integer({ min: -3, max: 3 }), { minLength: NODES, maxLength: NODES }), (values) => {
      const isInner = (point: readonly number[]) =>
        point.every((x, k) => x > k + 1 && x < k + 1 + (LATTICE.size[k] - 1) / 2);
      const mesh = isosurface(
        LATTICE,
        fieldOf(LATTICE, (point, node) => (isInner(point) ? values[node] : 1)),
      );
      expectClosed(mesh);
      expect(signedVolume(mesh)).toBeGreaterThan(0);
      expect(crossingPairs(new TriangleTree(mesh))).toEqual([]);
    }),
    { numRuns: 10 },
  );
});

test.each([
  [4, 200],
  [1, 500],
])("a sphere of level %i resampled to %i vertices straddles the true one", async (level, vertices) => {
  const options = { vertices, project: normalize, stage: "" };
  const volumeError = async (finish?: "straddle") =>
    signedVolume(await resample(icosphere(level), { ...options, finish }, quietTask)) / ((4 * Math.PI) / 3) - 1;
  expect(await volumeError()).toBeLessThan(-0.01);
  expect(Math.abs(await volumeError("straddle"))).toBeLessThan(5e-4);
});

test.each([100, 333, 1200])("slivers become %i vertices with well-shaped triangles", async (vertices) => {
  const source = mapped(lumpy(icosphere(3, 0.08)), ([x, y, z]) => [2 * x, y, 0.6 * z]);
  const mesh = await resampleMesh(source, { vertices, finish: "straddle", stage: "" }, quietTask);
  expect(vertexCount(mesh)).toBe(vertices);
  expectSoundSphere(mesh);
  expect(Math.min(...leastAngles(mesh))).toBeGreaterThan(25);
  expect(signedVolume(mesh) / signedVolume(source)).toBeCloseTo(1, 1.7);
});

test("a region that runs off its lattice still gets a closed surface", async () => {
  const field = fieldOf(LATTICE, (point) => distance(point, [2, 3, 3.2]) - 0.9);
  expectSoundSphere(await surfaceOf({ lattice: LATTICE, field }, { vertices: 100, step: 0.2, stage: "" }, quietTask));
});

test("resampling stops when it is cancelled", async () => {
  const task = listeningTask(AbortSignal.abort());
  await expect(resampleMesh(icosphere(2), { vertices: 100, stage: "" }, task)).rejects.toThrow(/abort/i);
});

test("a plane cuts a sphere in a circle", () => {
  const length = section(icosphere(4), [0, 0, 0.6], [0, 0, 1]).reduce((sum, [from, to]) => sum + distance(from, to), 0);
  expect(length).toBeCloseTo(2 * Math.PI * 0.8, 1.8);
});
