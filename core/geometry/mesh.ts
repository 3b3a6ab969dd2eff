import { cross, dot, pointAt, scale, subtract, type Vec3 } from "./vector.js";

export interface Mesh {
  /** x, y, z of each vertex in turn. */
  readonly vertices: Float64Array;
  /** Three zero-based vertex numbers for each triangle. The normal follows the right-hand rule. */
  readonly triangles: Uint32Array;
}

export function vertexCount(mesh: Mesh): number {
  return mesh.vertices.length / 3;
}

export function triangleCount(mesh: Mesh): number {
  return mesh.triangles.length / 3;
}

export function corners({ vertices, triangles }: Mesh, triangle: number): [Vec3, Vec3, Vec3] {
  const at = 3 * triangle;
  return [pointAt(vertices, triangles[at]), pointAt(vertices, triangles[at + 1]), pointAt(vertices, triangles[at + 2])];
}

export function centroid(mesh: Mesh, triangle: number): Vec3 {
  const [a, b, c] = corners(mesh, triangle);
  return [(a[0] + b[0] + c[0]) / 3, (a[1] + b[1] + c[1]) / 3, (a[2] + b[2] + c[2]) / 3];
}

/** The triangle's normal, with its area as length. */
export function areaVector(mesh: Mesh, triangle: number): Vec3 {
  const [a, b, c] = corners(mesh, triangle);
  return scale(cross(subtract(b, a), subtract(c, a)), 0.5);
}

/** The volume that a closed mesh encloses: positive when its normals point outward. */
export function signedVolume(mesh: Mesh): number {
  let volume = 0;
  for (let t = 0; t < triangleCount(mesh); t++) volume += dot(centroid(mesh, t), areaVector(mesh, t)) / 3;
  return volume;
}

export function flipTriangles(triangles: Uint32Array): Uint32Array {
  return triangles.map((_, i) => triangles[i - (i % 3) + 2 - (i % 3)]);
}
