import type { Mesh } from "../../geometry/mesh.js";
import { nodePosition, type Lattice } from "./lattice.js";

/** A cube's six tetrahedra about its long diagonal, all right-handed. Bits 0, 1, 2 of a corner are its x, y, z. */
const TETRAHEDRA = [
  [0, 1, 3, 7],
  [0, 3, 2, 7],
  [0, 2, 6, 7],
  [0, 6, 4, 7],
  [0, 4, 5, 7],
  [0, 5, 1, 7],
];

/** The orders of four corners that keep a tetrahedron right-handed. */
const EVEN_ORDERS = "0123 0231 0312 1032 1203 1320 2013 2130 2301 3021 3102 3210"
  .split(" ")
  .map((order) => [...order].map(Number));

/** The ends of the edges on which the triangles' corners lie, inner end first, wound outward. */
function cutTetrahedron(corners: number[], isInside: (corner: number) => boolean): number[] {
  for (const order of EVEN_ORDERS) {
    const [a, b, c, d] = order.map((i) => corners[i]);
    const pattern = [a, b, c, d].map((corner) => (isInside(corner) ? "i" : "o")).join("");
    if (pattern === "iooo") return [a, b, a, c, a, d];
    if (pattern === "oiii") return [b, a, d, a, c, a];
    if (pattern === "iioo") return [a, c, a, d, b, d, a, c, b, d, b, c];
  }
  return [];
}

const CUTS = Array.from({ length: 256 }, (_, inside) =>
  TETRAHEDRA.flatMap((corners) => cutTetrahedron(corners, (corner) => ((inside >> corner) & 1) === 1)),
);

/** Keeps vertices off the nodes, where triangles would have no area. */
const END_MARGIN = 0.02;

/**
 * The boundary of the region where a field is negative, by marching tetrahedra, wound outward. It is always a manifold
 * that does not cross itself, and it is closed if the region stays off the lattice's faces.
 */
export function isosurface(lattice: Lattice, field: Float32Array): Mesh {
  const [nx, ny, nz] = lattice.size;
  const offsets = Int32Array.from({ length: 8 }, (_, c) => (c & 1) + nx * (((c >> 1) & 1) + ny * (c >> 2)));
  const vertices: number[] = [];
  const triangles: number[] = [];
  const onEdge = new Map<number, number>();
  const vertexOn = (cube: number, inner: number, outer: number): number => {
    const edge = 8 * (cube + offsets[inner & outer]) + (inner ^ outer);
    let vertex = onEdge.get(edge);
    if (vertex === undefined) {
      onEdge.set(edge, (vertex = vertices.length / 3));
      const [a, b] = [cube + offsets[inner], cube + offsets[outer]];
      const share = Math.max(END_MARGIN, Math.min(1 - END_MARGIN, field[a] / (field[a] - field[b])));
      const [from, to] = [nodePosition(lattice, a), nodePosition(lattice, b)];
      for (let axis = 0; axis < 3; axis++) vertices.push(from[axis] + share * (to[axis] - from[axis]));
    }
    return vertex;
  };
  for (let k = 0; k < nz - 1; k++)
    for (let j = 0; j < ny - 1; j++)
      for (let i = 0; i < nx - 1; i++) {
        const cube = i + nx * (j + ny * k);
        let inside = 0;
        for (let corner = 0; corner < 8; corner++) if (field[cube + offsets[corner]] < 0) inside |= 1 << corner;
        const ends = CUTS[inside];
        for (let at = 0; at < ends.length; at += 2) triangles.push(vertexOn(cube, ends[at], ends[at + 1]));
      }
  return { vertices: Float64Array.from(vertices), triangles: Uint32Array.from(triangles) };
}
