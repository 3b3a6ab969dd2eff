import { bucketed } from "../math/groups.js";
import { vertexCount, type Mesh } from "./mesh.js";

/** A "side" is 3 · triangle + corner: the triangle's edge from that corner to the next. */
export interface Edges {
  readonly count: number;
  /** The two vertices of each edge, the lesser first. */
  readonly ends: Uint32Array;
  /** Edge e has the sides `sides[start[e]]` up to `sides[start[e + 1] − 1]`, in ascending order. */
  readonly start: Uint32Array;
  readonly sides: Uint32Array;
  /** The edge of each side. */
  readonly edgeOf: Uint32Array;
}

export function nextSide(side: number): number {
  return side % 3 === 2 ? side - 2 : side + 1;
}

export function triangleOf(side: number): number {
  return Math.floor(side / 3);
}

export function sidesOf(edges: Edges, edge: number): Uint32Array {
  return edges.sides.subarray(edges.start[edge], edges.start[edge + 1]);
}

/** The edges of any mesh. One may have a single triangle (a rim), two, or more (a junction). */
export function meshEdges(mesh: Mesh): Edges {
  const { triangles } = mesh;
  const low = triangles.map((vertex, side) => Math.min(vertex, triangles[nextSide(side)]));
  const high = triangles.map((vertex, side) => Math.max(vertex, triangles[nextSide(side)]));
  // Two stable sorts: by the greater vertex, and then by the lesser.
  const byHigh = bucketed(high, vertexCount(mesh)).items;
  const lows = byHigh.map((side) => low[side]);
  const sides = new Uint32Array(bucketed(lows, vertexCount(mesh)).items.map((i) => byHigh[i]).buffer);
  const ends = new Uint32Array(2 * sides.length);
  const start = new Uint32Array(sides.length + 1);
  const edgeOf = new Uint32Array(sides.length);
  let count = 0;
  for (let i = 0; i < sides.length; i++) {
    const side = sides[i];
    if (i === 0 || low[side] !== ends[2 * count - 2] || high[side] !== ends[2 * count - 1]) {
      ends[2 * count] = low[side];
      ends[2 * count + 1] = high[side];
      start[count++] = i;
    }
    edgeOf[side] = count - 1;
  }
  start[count] = sides.length;
  return { count, ends: ends.slice(0, 2 * count), start: start.slice(0, count + 1), sides, edgeOf };
}

export function vertexDistance(vertices: ArrayLike<number>, a: number, b: number): number {
  let squared = 0;
  for (let axis = 0; axis < 3; axis++) squared += (vertices[3 * a + axis] - vertices[3 * b + axis]) ** 2;
  return Math.sqrt(squared);
}
