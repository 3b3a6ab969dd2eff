import { crossingPairs } from "../../geometry/crossings.js";
import { DegenerateCut } from "../../geometry/cut/triangulate.js";
import { DisjointSets } from "../../geometry/disjoint-sets.js";
import { meshEdges } from "../../geometry/edges.js";
import { areaVector, centroid } from "../../geometry/mesh.js";
import { findRegions, struckFace } from "../../geometry/regions.js";
import { SKEW_DIRECTIONS, TriangleTree } from "../../geometry/triangle-tree.js";
import { dot, type Vec3 } from "../../geometry/vector.js";
import { borders, meshOf, type Solid } from "./solid.js";

export interface Pieces {
  readonly solid: Solid;
  /** The new region that holds a point of the old one. */
  readonly regionAt: (point: Vec3) => number | undefined;
}

/**
 * Makes each connected part of a region a region, numbered from `first`. A part under `leastVolume` stays with its
 * largest neighbour, without the wall between them. Throws `DegenerateCut` if a wall crosses another facet.
 */
export function intoPieces(solid: Solid, region: number, first: number, leastVolume: number): Pieces {
  const own = solid.facets.filter((facet) => borders(facet, region));
  const mesh = meshOf(
    solid.points,
    own.map(({ corners }) => corners),
  );
  const tree = new TriangleTree(mesh);
  if (crossingPairs(tree, 1).length > 0) throw new DegenerateCut();
  const { count, regionOf: partOf } = findRegions(tree, meshEdges(mesh));
  const volumes = new Float64Array(count);
  own.forEach((_, t) => {
    const cone = dot(centroid(mesh, t), areaVector(mesh, t)) / 3;
    volumes[partOf[2 * t]] -= cone;
    volumes[partOf[2 * t + 1]] += cone;
  });
  const walls = own
    .flatMap(({ inside, outside }, t) => (inside === outside ? [[partOf[2 * t], partOf[2 * t + 1]]] : []))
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
