import { DisjointSets } from "../disjoint-sets.js";
import { nextSide, triangleOf, type Edges } from "../edges.js";
import { areaVector, vertexCount, type Mesh } from "../mesh.js";
import { cornerNormal } from "../normals.js";
import { add, addScaled, dot, norm, normalize, pointAt, scale, subtract, type Vec3 } from "../vector.js";

/** Facets that meet at more than 44° make a sharp edge: a chamfer does, and an icosahedron's 42° do not. */
const SHARP_EDGE = Math.cos((44 * Math.PI) / 180);
/** A vertex whose normal is more than 40° from that of a facet is the tip of a cone. */
const SHARP_TIP = Math.cos((40 * Math.PI) / 180);

/** The smooth surface that a mesh's vertices sample, to second order. */
export interface Curvature {
  /** For each edge, the step from its midpoint to the smooth surface. */
  readonly bulges: Vec3[];
  /** For each vertex, the step that makes its facets straddle the smooth surface. */
  readonly straddles: Vec3[];
}

/** For each vertex its normal, unless it lies on a sharp edge, a tip, a junction, or the rim of a patch. */
function smoothNormals(mesh: Mesh, edges: Edges, patchOf: ArrayLike<number>): (Vec3 | undefined)[] {
  const facet = (side: number): Vec3 => normalize(areaVector(mesh, triangleOf(side)));
  const sharp = new Uint8Array(vertexCount(mesh));
  const fans = new DisjointSets(mesh.triangles.length);
  for (let edge = 0; edge < edges.count; edge++) {
    const [a, b] = [edges.sides[edges.start[edge]], edges.sides[edges.start[edge] + 1]];
    const isSmooth =
      edges.start[edge + 1] - edges.start[edge] === 2 &&
      patchOf[triangleOf(a)] === patchOf[triangleOf(b)] &&
      dot(facet(a), facet(b)) > SHARP_EDGE;
    if (!isSmooth) {
      sharp[edges.ends[2 * edge]] = sharp[edges.ends[2 * edge + 1]] = 1;
      continue;
    }
    fans.join(a, nextSide(b));
    fans.join(b, nextSide(a));
  }
  const sums = Array.from(sharp, (): Vec3 => [0, 0, 0]);
  const fanOf = new Int32Array(sharp.length).fill(-1);
  mesh.triangles.forEach((vertex, side) => {
    sums[vertex] = add(sums[vertex], cornerNormal(mesh, side));
    if (fanOf[vertex] >= 0 && fanOf[vertex] !== fans.find(side)) sharp[vertex] = 1;
    fanOf[vertex] = fans.find(side);
  });
  const normals = sums.map(normalize);
  mesh.triangles.forEach((vertex, side) => {
    if (!(dot(normals[vertex], facet(side)) > SHARP_TIP)) sharp[vertex] = 1;
  });
  return normals.map((normal, vertex) => (sharp[vertex] ? undefined : normal));
}

/** The triangles of each patch must be wound one way. Sharp edges stay straight, and their vertices stay put. */
export function estimateCurvature(mesh: Mesh, edges: Edges, patchOf: ArrayLike<number>): Curvature {
  const normals = smoothNormals(mesh, edges, patchOf);
  // A parabola that leaves p at right angles to its normal n, and ends at q, bulges by n·(p − q)/4 along n.
  const bulgeFrom = (p: number, q: number): Vec3[] => {
    const normal = normals[p];
    const chord = subtract(pointAt(mesh.vertices, p), pointAt(mesh.vertices, q));
    return normal ? [scale(normal, dot(normal, chord) / 4)] : [];
  };
  const bulges = Array.from({ length: edges.count }, (_, edge) => {
    const [p, q] = edges.ends.subarray(2 * edge, 2 * edge + 2);
    const estimates = [...bulgeFrom(p, q), ...bulgeFrom(q, p)];
    return estimates.reduce<Vec3>((sum, bulge) => addScaled(sum, bulge, 1 / estimates.length), [0, 0, 0]);
  });
  // The mean height of a quadratic patch over its facet is a third of the sum of its edges' bulges.
  const [volumes, areas] = [new Float64Array(normals.length), new Float64Array(normals.length)];
  for (let at = 0; at < mesh.triangles.length; at += 3) {
    const area = areaVector(mesh, at / 3);
    const volume = edges.edgeOf.subarray(at, at + 3).reduce((sum, edge) => sum + dot(bulges[edge], area) / 3, 0);
    for (const vertex of mesh.triangles.subarray(at, at + 3)) {
      const normal = normals[vertex];
      volumes[vertex] += volume;
      areas[vertex] += normal ? dot(normal, area) : norm(area);
    }
  }
  const straddles = normals.map((normal, v): Vec3 => (normal ? scale(normal, volumes[v] / areas[v]) : [0, 0, 0]));
  return { bulges, straddles };
}
