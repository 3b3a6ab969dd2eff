import { pickPoints } from "./bounds.js";
import { vertexDistance } from "./edges.js";
import { vertexCount, type Mesh } from "./mesh.js";

/** One mesh with the vertices and triangles of each in turn. */
export function joinMeshes(meshes: readonly Mesh[]): Mesh {
  const vertices = new Float64Array(meshes.reduce((sum, mesh) => sum + mesh.vertices.length, 0));
  const triangles = new Uint32Array(meshes.reduce((sum, mesh) => sum + mesh.triangles.length, 0));
  let [vertex, at] = [0, 0];
  for (const mesh of meshes) {
    vertices.set(mesh.vertices, 3 * vertex);
    for (let i = 0; i < mesh.triangles.length; i++) triangles[at++] = mesh.triangles[i] + vertex;
    vertex += vertexCount(mesh);
  }
  return { vertices, triangles };
}

/** The same triangles, without the vertices that none of them uses. The others keep their order. */
export function withoutUnusedVertices(mesh: Mesh): Mesh {
  const renumbered = new Uint32Array(vertexCount(mesh));
  for (const vertex of mesh.triangles) renumbered[vertex] = 1;
  const used: number[] = [];
  renumbered.forEach((isUsed, vertex) => isUsed && (renumbered[vertex] = used.push(vertex) - 1));
  return { vertices: pickPoints(mesh.vertices, used), triangles: mesh.triangles.map((vertex) => renumbered[vertex]) };
}

/** Merges each vertex into an earlier one within `tolerance`, and drops unused ones. Every triangle stays. */
export function weld(mesh: Mesh, tolerance: number): Mesh {
  const { vertices, triangles } = withoutUnusedVertices(mesh);
  // A hash grid with cells so much wider than the tolerance that most vertices need look in only one.
  const width = 32 * tolerance || 1e-9;
  const cell = (vertex: number, axis: number, offset: number): number =>
    Math.round((vertices[3 * vertex + axis] + offset) / width) | 0;
  const latest = new Int32Array(2 ** Math.ceil(Math.log2(vertices.length + 1))).fill(-1);
  const bucket = (x: number, y: number, z: number): number =>
    (Math.imul(x, 73856093) ^ Math.imul(y, 19349663) ^ Math.imul(z, 83492791)) & (latest.length - 1);
  const earlier = new Int32Array(vertices.length / 3);
  const merged = new Uint32Array(earlier.length).map((_, v) => {
    for (let x = cell(v, 0, -tolerance); x <= cell(v, 0, tolerance); x++)
      for (let y = cell(v, 1, -tolerance); y <= cell(v, 1, tolerance); y++)
        for (let z = cell(v, 2, -tolerance); z <= cell(v, 2, tolerance); z++)
          for (let other = latest[bucket(x, y, z)]; other >= 0; other = earlier[other])
            if (vertexDistance(vertices, v, other) <= tolerance) return other;
    const own = bucket(cell(v, 0, 0), cell(v, 1, 0), cell(v, 2, 0));
    earlier[v] = latest[own];
    return (latest[own] = v);
  });
  return withoutUnusedVertices({ vertices, triangles: triangles.map((vertex) => merged[vertex]) });
}
