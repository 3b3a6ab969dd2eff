import { expect } from "vitest";
import { fieldOf, latticeAround, latticeVolume } from "../../core/anatomy/lattice/lattice.js";
import { crossingPairs } from "../../core/geometry/crossings.js";
import { meshEdges } from "../../core/geometry/edges.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { triangleCount, vertexCount, type Mesh } from "../../core/geometry/mesh.js";
import { TriangleTree } from "../../core/geometry/triangle-tree.js";
import { addScaled, distance, norm, normalize, type Vec3 } from "../../core/geometry/vector.js";
import { withoutUnusedVertices } from "../../core/geometry/weld.js";
import type { Volume } from "../../core/model/volume.js";
import { loadHead } from "../../core/study/load/index.js";
import { readStudy } from "../../core/study/read.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { mapped } from "../support/shapes.js";

/** Every edge is run through once in each direction. */
export function expectClosed({ triangles }: Mesh) {
  const runs = Array.from(triangles, (from, i) => [from, triangles[i - (i % 3) + ((i + 1) % 3)]]);
  const seen = new Set(runs.map((run) => run.join()));
  expect(seen.size).toBe(runs.length);
  expect(runs.filter(([from, to]) => !seen.has(`${to},${from}`))).toEqual([]);
}

export function expectSoundSphere(mesh: Mesh) {
  expectClosed(mesh);
  expect(vertexCount(mesh) - meshEdges(mesh).count + triangleCount(mesh)).toBe(2);
  expect(crossingPairs(new TriangleTree(mesh))).toEqual([]);
}

/** A cube about the origin, with a value from each voxel's place in metres. */
export function phantom(halfWidth: number, step: number, value: (point: Vec3) => number): Volume {
  const lattice = latticeAround([0.0003, 0.0007, -0.0002], halfWidth, step);
  return latticeVolume(lattice, fieldOf(lattice, value));
}

/** Concentric balls. Each layer is its outer radius in mm and its value, from the inside out. */
export const balls = (layers: number[][], step = 0.002) =>
  phantom(
    layers.at(-1)![0] / 1e3 + 0.006,
    step,
    (point) => layers.find(([radius]) => 1e3 * norm(point) < radius)?.[1] ?? 0,
  );

/** A study's surfaces, after all of the checks that come before solving. */
export async function checkedSurfaces(path: string): Promise<Mesh[]> {
  const head = await loadHead(await readStudy(nodeFiles, path), nodeFiles, quietTask);
  return head.surfaces.map(({ triangles }) => withoutUnusedVertices({ vertices: head.vertices, triangles }));
}

export const rowsInMm = ({ toWorld }: Volume) =>
  toWorld.linear.flatMap((row, i) => [...row, toWorld.shift[i]].map((m) => 1e3 * m));

export const BALL = icosphere(3, 0.087);

/** Raises the top of a mesh by so many metres. */
export const bulged = (mesh: Mesh, height: number) =>
  mapped(mesh, (p) =>
    addScaled(p, normalize(p), height * Math.exp(-((distance(normalize(p), [0, 0, 1]) / 0.25) ** 2))),
  );
