import { DisjointSets } from "./disjoint-sets.js";
import { nextSide, sidesOf, triangleOf, type Edges } from "./edges.js";
import { areaVector, centroid, triangleCount, type Mesh } from "./mesh.js";
import { isOnEdge, SKEW_DIRECTIONS, type TriangleTree } from "./triangle-tree.js";
import { addScaled, cross, dot, normalize, pointAt, subtract, type Vec3 } from "./vector.js";

/**
 * The connected parts of space that a mesh without rims or crossings leaves, found whatever its winding.
 * A "face" is one side of a triangle: 2 · triangle for the one that its normal points to, and one more for the back.
 */
export interface Regions {
  readonly count: number;
  /** The region that each face looks into. */
  readonly regionOf: Int32Array;
  /** The unbounded region. */
  readonly outer: number;
}

/** An edge's sides in the order in which their triangles follow each other around it, by the right-hand rule. */
function aroundEdge({ vertices, triangles }: Mesh, edges: Edges, edge: number): number[] {
  const origin = pointAt(vertices, edges.ends[2 * edge]);
  const axis = normalize(subtract(pointAt(vertices, edges.ends[2 * edge + 1]), origin));
  const wing = (side: number): Vec3 => subtract(pointAt(vertices, triangles[nextSide(nextSide(side))]), origin);
  const sides = Array.from(sidesOf(edges, edge));
  const y = cross(axis, wing(sides[0]));
  const x = cross(y, axis);
  const angle = (side: number): number => Math.atan2(dot(wing(side), y), dot(wing(side), x));
  return sides.sort((a, b) => angle(a) - angle(b));
}

/** Joins the two faces that look into each wedge around each edge. */
function joinAcrossEdges(mesh: Mesh, edges: Edges, faces: DisjointSets): void {
  const { triangles } = mesh;
  const leadingFace = (side: number): number =>
    2 * triangleOf(side) + (triangles[side] < triangles[nextSide(side)] ? 0 : 1);
  const joinWedge = (from: number, to: number): boolean => faces.join(leadingFace(from), leadingFace(to) ^ 1);
  for (let edge = 0; edge < edges.count; edge++) {
    const at = edges.start[edge];
    if (edges.start[edge + 1] - at === 2) {
      joinWedge(edges.sides[at], edges.sides[at + 1]);
      joinWedge(edges.sides[at + 1], edges.sides[at]);
    } else {
      aroundEdge(mesh, edges, edge).forEach((side, k, ring) => joinWedge(side, ring[(k + 1) % ring.length]));
    }
  }
}

/** The face of a triangle that a ray in `direction` strikes. */
export function struckFace(mesh: Mesh, triangle: number, direction: Vec3): number {
  return 2 * triangle + (dot(areaVector(mesh, triangle), direction) < 0 ? 0 : 1);
}

export function findRegions(tree: TriangleTree, edges: Edges): Regions {
  const { mesh } = tree;
  const infinity = 2 * triangleCount(mesh);
  const faces = new DisjointSets(infinity + 1);
  joinAcrossEdges(mesh, edges, faces);
  // A ray from infinity through each connected shell tells which shells bound the same region.
  const shells = faces.numbered();
  const linked = new Uint8Array(shells.count);
  for (let face = 0; face < infinity; face++) {
    if (linked[shells.setOf[face]]) continue;
    for (const direction of SKEW_DIRECTIONS) {
      const start = centroid(mesh, face >> 1);
      const reach = (tree.hits(start, direction).at(-1)?.distance ?? 0) + Math.sqrt(dot(start, start)) + 1;
      const inward: Vec3 = [-direction[0], -direction[1], -direction[2]];
      const hits = tree.hits(addScaled(start, direction, reach), inward);
      if (hits.some(isOnEdge)) continue;
      let behind = infinity;
      for (const { triangle } of hits) {
        const struck = struckFace(mesh, triangle, inward);
        faces.join(behind, struck);
        behind = struck ^ 1;
        linked[shells.setOf[struck]] = linked[shells.setOf[behind]] = 1;
      }
      faces.join(behind, infinity);
      break;
    }
  }
  const { setOf, count } = faces.numbered();
  return { count, regionOf: setOf.subarray(0, infinity), outer: setOf[infinity] };
}
