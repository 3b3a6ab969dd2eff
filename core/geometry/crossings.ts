import { orient2d, orient3d } from "robust-predicates";
import { nextSide } from "./edges.js";
import { areaVector, type Mesh } from "./mesh.js";
import type { TriangleTree } from "./triangle-tree.js";

/** Six times the signed volume of four vertices, with an exact sign. */
export function orientation(v: ArrayLike<number>, a: number, b: number, c: number, d: number): number {
  // prettier-ignore
  return orient3d(
    v[3 * a], v[3 * a + 1], v[3 * a + 2], v[3 * b], v[3 * b + 1], v[3 * b + 2],
    v[3 * c], v[3 * c + 1], v[3 * c + 2], v[3 * d], v[3 * d + 1], v[3 * d + 2],
  );
}

function agree(a: number, b: number, c: number): boolean {
  return (a >= 0 && b >= 0 && c >= 0) || (a <= 0 && b <= 0 && c <= 0);
}

/** The turn of three vertices in the plane of `triangle`, seen along the axis that is nearest to its normal. */
function turnIn(mesh: Mesh, triangle: number): (a: number, b: number, c: number) => number {
  const normal = areaVector(mesh, triangle).map(Math.abs);
  const axis = normal.indexOf(Math.max(...normal));
  const [v, x, y] = [mesh.vertices, (axis + 1) % 3, (axis + 2) % 3];
  return (a, b, c) =>
    Math.sign(orient2d(v[3 * a + x], v[3 * a + y], v[3 * b + x], v[3 * b + y], v[3 * c + x], v[3 * c + y]));
}

/** In one plane, a segment misses a triangle only if its line, or that of an edge, separates them. */
function meetsInPlane(mesh: Mesh, p: number, q: number, triangle: number): boolean {
  const turn = turnIn(mesh, triangle);
  const [a, b, c] = mesh.triangles.subarray(3 * triangle, 3 * triangle + 3);
  const outward = -turn(a, b, c);
  const beyond = (from: number, to: number): boolean => turn(from, to, p) === outward && turn(from, to, q) === outward;
  return !(
    beyond(a, b) ||
    beyond(b, c) ||
    beyond(c, a) ||
    Math.abs(turn(p, q, a) + turn(p, q, b) + turn(p, q, c)) === 3
  );
}

/** Whether the segment between two vertices touches or pierces a triangle. */
export function segmentMeets(mesh: Mesh, p: number, q: number, triangle: number): boolean {
  const { vertices: v, triangles } = mesh;
  const a = triangles[3 * triangle];
  const b = triangles[3 * triangle + 1];
  const c = triangles[3 * triangle + 2];
  const sideOfP = Math.sign(orientation(v, a, b, c, p));
  if (sideOfP === Math.sign(orientation(v, a, b, c, q))) return sideOfP === 0 && meetsInPlane(mesh, p, q, triangle);
  return agree(orientation(v, p, q, a, b), orientation(v, p, q, b, c), orientation(v, p, q, c, a));
}

function hasVertex(triangles: Uint32Array, triangle: number, vertex: number): boolean {
  const at = 3 * triangle;
  return triangles[at] === vertex || triangles[at + 1] === vertex || triangles[at + 2] === vertex;
}

/** Whether an edge of `first` that has no vertex of `second` meets it, or `first` is folded flat onto it. */
function entersFrom(mesh: Mesh, first: number, second: number): boolean {
  const { vertices, triangles } = mesh;
  for (let side = 3 * first; side < 3 * first + 3; side++) {
    const p = triangles[side];
    const q = triangles[nextSide(side)];
    const sharesP = hasVertex(triangles, second, p);
    if (sharesP !== hasVertex(triangles, second, q)) continue;
    if (!sharesP) {
      if (segmentMeets(mesh, p, q, second)) return true;
      continue;
    }
    const tip = triangles[nextSide(nextSide(side))];
    const otherTip = triangles[3 * second] + triangles[3 * second + 1] + triangles[3 * second + 2] - p - q;
    if (tip === otherTip) return true;
    if (orientation(vertices, p, q, tip, otherTip) !== 0) return false;
    const turn = turnIn(mesh, first);
    return turn(p, q, tip) === turn(p, q, otherTip);
  }
  return false;
}

/** The pairs of triangles that meet anywhere but in the vertices and edges that they share, by exact arithmetic. */
export function crossingPairs(tree: TriangleTree, limit = Infinity): [number, number][] {
  const pairs: [number, number][] = [];
  tree.eachNearPair((a, b) => {
    if (entersFrom(tree.mesh, a, b) || entersFrom(tree.mesh, b, a)) pairs.push(a < b ? [a, b] : [b, a]);
    return pairs.length >= limit;
  });
  return pairs;
}
