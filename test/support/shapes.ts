import { pickPoints } from "../../core/geometry/bounds.js";
import { centroid, corners, triangleCount, type Mesh } from "../../core/geometry/mesh.js";
import { dot, normalize, pointAt, subtract, type Vec3 } from "../../core/geometry/vector.js";
import { weld } from "../../core/geometry/weld.js";

export function mapped(mesh: Mesh, map: (point: Vec3) => readonly number[]): Mesh {
  const points = Array.from({ length: mesh.vertices.length / 3 }, (_, v) => map(pointAt(mesh.vertices, v)));
  return { ...mesh, vertices: Float64Array.from(points.flat()) };
}

export const moved = (mesh: Mesh, shift: Vec3) => mapped(mesh, (p) => p.map((x, k) => x + shift[k]));

/** A sphere with bumps and hollows of an eighth of its radius. Concentric ones stay apart. */
export const lumpy = (mesh: Mesh) =>
  mapped(mesh, (p) => {
    const [x, y, z] = normalize(p);
    return p.map((value) => value * (1 + 0.08 * Math.sin(3 * x + 1) * Math.cos(2 * y) + 0.05 * Math.sin(4 * z)));
  });

export const turned = (mesh: Mesh, angle: number) =>
  mapped(mesh, ([x, y, z]) => [
    x,
    y * Math.cos(angle) - z * Math.sin(angle),
    y * Math.sin(angle) + z * Math.cos(angle),
  ]);

/** Each triangle with vertices of its own, as in an STL file. */
export const soup = ({ vertices, triangles }: Mesh): Mesh => ({
  vertices: pickPoints(vertices, triangles),
  triangles: triangles.map((_, i) => i),
});

export const keepTriangles = (mesh: Mesh, keeps: (middle: Vec3, triangle: number) => boolean): Mesh => ({
  ...mesh,
  triangles: mesh.triangles.filter((_, i) => keeps(centroid(mesh, Math.floor(i / 3)), Math.floor(i / 3))),
});

/** A grid of n × m cells over the unit square, mapped into space and welded. */
export function sheet(n: number, m: number, map: (u: number, v: number) => readonly number[]): Mesh {
  const [vertices, triangles]: number[][] = [[], []];
  for (let i = 0; i <= n; i++) {
    for (let j = 0; j <= m; j++) {
      const at = vertices.push(...map(i / n, j / m)) / 3 - 1;
      if (i < n && j < m) triangles.push(at, at + m + 1, at + m + 2, at, at + m + 2, at + 1);
    }
  }
  return weld({ vertices: Float64Array.from(vertices), triangles: Uint32Array.from(triangles) }, 1e-9);
}

/** Its faces are not wound alike. */
export function box(low: Vec3, high: Vec3, cells: number): Mesh {
  const faces = [0, 1, 2].flatMap((axis) =>
    [0, 1].map((side) =>
      soup(
        sheet(cells, cells, (u, v) => low.map((from, k) => from + [side, u, v][(k + 3 - axis) % 3] * (high[k] - from))),
      ),
    ),
  );
  const vertices = Float64Array.from(faces.flatMap((face) => [...face.vertices]));
  return weld({ vertices, triangles: new Uint32Array(vertices.length / 3).map((_, i) => i) }, 1e-9);
}

/** Two hemispheres and the disc between them, each with 4 · n edges along the equator. */
export function splitBall(radius: number, n: number) {
  const diamond = (u: number, v: number) => [u + v - 1, u - v];
  const dome = (height: number) =>
    sheet(n, n, (u, v) => {
      const [x, y] = diamond(u, v);
      const [reach, length] = [Math.abs(x) + Math.abs(y), Math.hypot(x, y) || 1];
      const ring = height === 0 ? reach : Math.sin((reach * Math.PI) / 2);
      return [(ring * x) / length, (ring * y) / length, height * Math.cos((reach * Math.PI) / 2)].map(
        (c) => c * radius,
      );
    });
  // In two corners of the grid a triangle has all its vertices on the equator. Their cells get the other diagonal.
  const mended = (mesh: Mesh) => {
    const triangles = mesh.triangles.slice();
    for (const cell of [n - 1, n * (n - 1)]) {
      const [a, b, c, , , d] = triangles.subarray(6 * cell, 6 * cell + 6);
      triangles.set([a, b, d, b, c, d], 6 * cell);
    }
    return { ...mesh, triangles };
  };
  return { north: mended(dome(1)), south: mended(dome(-1)), cut: mended(dome(0)) };
}

/** In degrees, for each triangle. */
export function leastAngles(mesh: Mesh) {
  return Array.from({ length: triangleCount(mesh) }, (_, t) => {
    const c = corners(mesh, t);
    const cosines = c.map((p, k) =>
      dot(normalize(subtract(c[(k + 1) % 3], p)), normalize(subtract(c[(k + 2) % 3], p))),
    );
    return (Math.acos(Math.max(...cosines)) * 180) / Math.PI;
  });
}
