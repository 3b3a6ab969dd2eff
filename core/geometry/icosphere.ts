import type { Mesh } from "./mesh.js";
import { normalize, pointAt, scale } from "./vector.js";

/** Splits each triangle in four at its edges' midpoints. The old vertices keep their numbers. */
export function subdivide(mesh: Mesh): Mesh {
  const vertices = Array.from(mesh.vertices);
  const oldCount = vertices.length / 3;
  const midpoints = new Map<number, number>();
  const midpoint = (a: number, b: number): number => {
    const edge = Math.min(a, b) * oldCount + Math.max(a, b);
    let index = midpoints.get(edge);
    if (index === undefined) {
      index = vertices.length / 3;
      midpoints.set(edge, index);
      for (let axis = 0; axis < 3; axis++) vertices.push((vertices[3 * a + axis] + vertices[3 * b + axis]) / 2);
    }
    return index;
  };
  const triangles = new Uint32Array(4 * mesh.triangles.length);
  for (let at = 0; at < mesh.triangles.length; at += 3) {
    const [a, b, c] = mesh.triangles.subarray(at, at + 3);
    const [ab, bc, ca] = [midpoint(a, b), midpoint(b, c), midpoint(c, a)];
    triangles.set([a, ab, ca, b, bc, ab, c, ca, bc, ab, bc, ca], 4 * at);
  }
  return { vertices: Float64Array.from(vertices), triangles };
}

/** A sphere about the origin with 10 · 4^level + 2 vertices (12, 42, 162, 642, …), wound outward. */
export function icosphere(level: number, radius = 1): Mesh {
  const g = (1 + Math.sqrt(5)) / 2;
  // prettier-ignore
  let mesh: Mesh = {
    vertices: Float64Array.of(
      -1, g, 0, 1, g, 0, -1, -g, 0, 1, -g, 0, 0, -1, g, 0, 1, g, 0, -1, -g, 0, 1, -g, g, 0, -1, g, 0, 1, -g, 0, -1, -g, 0, 1,
    ),
    triangles: Uint32Array.of(
      0, 11, 5, 0, 5, 1, 0, 1, 7, 0, 7, 10, 0, 10, 11, 1, 5, 9, 5, 11, 4, 11, 10, 2, 10, 7, 6, 7, 1, 8,
      3, 9, 4, 3, 4, 2, 3, 2, 6, 3, 6, 8, 3, 8, 9, 4, 9, 5, 2, 4, 11, 6, 2, 10, 8, 6, 7, 9, 8, 1,
    ),
  };
  for (let step = 0; step <= level; step++) {
    if (step > 0) mesh = subdivide(mesh);
    const { vertices } = mesh;
    for (let v = 0; v < vertices.length / 3; v++) vertices.set(scale(normalize(pointAt(vertices, v)), radius), 3 * v);
  }
  return mesh;
}
