import { crossingPairs } from "../../geometry/crossings.js";
import { DegenerateCut } from "../../geometry/cut/triangulate.js";
import { DisjointSets } from "../../geometry/disjoint-sets.js";
import { meshEdges, sidesOf, triangleOf, type Edges } from "../../geometry/edges.js";
import { areaVector, centroid, type Mesh } from "../../geometry/mesh.js";
import { findRegions, struckFace } from "../../geometry/regions.js";
import { SKEW_DIRECTIONS, TriangleTree } from "../../geometry/triangle-tree.js";
import { cross, distance, dot, normalize, pointAt, subtract, type Vec3 } from "../../geometry/vector.js";
import { borders, meshOf, type Solid } from "./solid.js";

export interface Pieces {
  readonly solid: Solid;
  /** The new region that holds a point of the old one. */
  readonly regionAt: (point: Vec3) => number | undefined;
}

/** Two triangles at an edge with less than this between them, in radians, lie on each other. */
const FOLDED = 1e-4;

/**
 * Whether a wall lies flat on another facet. The points that split a triangle's edges are in its plane only to within
 * rounding, so a wall between three of them crosses nothing, but which of the two is on top is then left to chance.
 */
function isFolded(mesh: Mesh, edges: Edges, isWall: (triangle: number) => boolean): boolean {
  for (let edge = 0; edge < edges.count; edge++) {
    const sides = Array.from(sidesOf(edges, edge));
    if (!sides.some((side) => isWall(triangleOf(side)))) continue;
    const [from, to] = [0, 1].map((end) => pointAt(mesh.vertices, edges.ends[2 * edge + end]));
    const facings = sides.map((side) =>
      normalize(cross(subtract(to, from), subtract(centroid(mesh, triangleOf(side)), from))),
    );
    if (facings.some((a, k) => facings.slice(0, k).some((b) => !(distance(a, b) > FOLDED)))) return true;
  }
  return false;
}

/**
 * Makes each connected part of a region a region, numbered from `first`. A part under `leastVolume` stays with its
 * largest neighbour, without the wall between them. Throws `DegenerateCut` if a wall crosses another facet, lies
 * on one, or leaves the region.
 */
export function intoPieces(solid: Solid, region: number, first: number, leastVolume: number): Pieces {
  const own = solid.facets.filter((facet) => borders(facet, region));
  const mesh = meshOf(
    solid.points,
    own.map(({ corners }) => corners),
  );
  const tree = new TriangleTree(mesh);
  const edges = meshEdges(mesh);
  const isWall = (t: number): boolean => own[t].inside === own[t].outside;
  if (crossingPairs(tree, 1).length > 0 || isFolded(mesh, edges, isWall)) throw new DegenerateCut();
  const { count, regionOf: partOf } = findRegions(tree, edges);
  // Where the boundary is hollow, a triangle between three of its vertices lies outside it, and yet crosses nothing.
  const isOwn = (face: number): boolean => own[face >> 1][face % 2 ? "inside" : "outside"] === region;
  const foreign = new Set(partOf.filter((_, face) => !isOwn(face)));
  if (partOf.some((part, face) => isOwn(face) && foreign.has(part))) throw new DegenerateCut();
  const volumes = new Float64Array(count);
  own.forEach((_, t) => {
    const cone = dot(centroid(mesh, t), areaVector(mesh, t)) / 3;
    volumes[partOf[2 * t]] -= cone;
    volumes[partOf[2 * t + 1]] += cone;
  });
  const walls = own
    .flatMap((_, t) => (isWall(t) ? [[partOf[2 * t], partOf[2 * t + 1]]] : []))
    .sort(([a, b], [c, d]) => volumes[c] + volumes[d] - volumes[a] - volumes[b]);
  const parts = new DisjointSets(count);
  for (const wall of walls) {
    const [a, b] = wall.map((part) => parts.find(part));
    if (Math.min(volumes[a], volumes[b]) < leastVolume && parts.join(a, b))
      volumes[parts.find(a)] = volumes[a] + volumes[b];
  }

  const numbers = new Map<number, number>();
  const numberOf = (face: number): number => {
    const part = parts.find(partOf[face]);
    return first + (numbers.get(part) ?? numbers.set(part, numbers.size).size - 1);
  };
  const renumbered = own.map((facet, t) => ({
    ...facet,
    outside: facet.outside === region ? numberOf(2 * t) : facet.outside,
    inside: facet.inside === region ? numberOf(2 * t + 1) : facet.inside,
  }));
  const facets = solid.facets
    .filter((facet) => !borders(facet, region))
    .concat(renumbered.filter(({ inside, outside }) => inside !== outside));
  const [direction] = SKEW_DIRECTIONS;
  return {
    solid: { points: solid.points, facets },
    regionAt(point) {
      const hit = tree.ray(point, direction);
      const number = hit && numbers.get(parts.find(partOf[struckFace(mesh, hit.triangle, direction)]));
      return number === undefined ? undefined : first + number;
    },
  };
}
