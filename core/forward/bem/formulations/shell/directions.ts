// The directions of the straight lines that cross a shell from its inner side. They start as the normals, which cross
// each other in a thick, hollow place, and are smoothed around each such place until they no longer do.
import { meshEdges, type Edges } from "../../../../geometry/edges.js";
import { areaVector, corners, triangleCount, type Mesh } from "../../../../geometry/mesh.js";
import { vertexNormals } from "../../../../geometry/normals.js";
import type { TriangleTree } from "../../../../geometry/triangle-tree.js";
import {
  addScaled,
  cross,
  distance,
  dot,
  normalize,
  pointAt,
  subtract,
  type Vec3,
} from "../../../../geometry/vector.js";

const ROUNDS = 40;
/** A line must meet each side at a cosine above this. */
const GRAZING = 0.15;
/** A bundle of lines may narrow to this share of its section. */
const NARROWEST = 0.25;

function rimEdges({ count, start, ends }: Edges): [number, number][] {
  const rim: [number, number][] = [];
  for (let e = 0; e < count; e++) if (start[e + 1] - start[e] === 1) rim.push([ends[2 * e], ends[2 * e + 1]]);
  return rim;
}

/** At an opening the lines run along its wall, from each vertex of the inner rim to the nearest point of the outer. */
function alongWalls(inner: Edges, outer: Mesh): Map<number, Vec3> {
  const at = (vertex: number): Vec3 => pointAt(outer.vertices, vertex);
  const segments = rimEdges(meshEdges(outer)).map(([a, b]) => ({ from: at(a), span: subtract(at(b), at(a)) }));
  const directions = new Map<number, Vec3>();
  for (const vertex of new Set(rimEdges(inner).flat())) {
    const point = at(vertex);
    const feet = segments.map(({ from, span }) =>
      addScaled(from, span, Math.min(1, Math.max(0, dot(subtract(point, from), span) / dot(span, span)))),
    );
    const nearest = feet.reduce((a, b) => (distance(b, point) < distance(a, point) ? b : a));
    directions.set(vertex, normalize(subtract(nearest, point)));
  }
  return directions;
}

/** Vertices whose lines cross or graze the outer side are `tangled`, and those that graze the inner side `leaning`. */
function faults(
  inner: Mesh,
  outer: TriangleTree,
  directions: readonly Vec3[],
  walls: ReadonlyMap<number, Vec3>,
): { tangled: Set<number>; leaning: Map<number, Vec3> } {
  const [tangled, leaning] = [new Set<number>(), new Map<number, Vec3>()];
  const tops = directions.map((direction, vertex) => {
    const point = pointAt(inner.vertices, vertex);
    const hit = outer.ray(point, direction);
    const isSound = hit && dot(normalize(areaVector(outer.mesh, hit.triangle)), direction) > GRAZING;
    if (!isSound && !walls.has(vertex)) tangled.add(vertex);
    return hit?.position ?? addScaled(point, direction, outer.distance(...point));
  });
  for (let t = 0; t < triangleCount(inner); t++) {
    const ends = inner.triangles.subarray(3 * t, 3 * t + 3);
    const [base, top] = [corners(inner, t), Array.from(ends, (vertex) => tops[vertex])].map(([a, b, c]) =>
      cross(subtract(b, a), subtract(c, a)),
    );
    for (const vertex of ends) {
      const direction = directions[vertex];
      if (dot(normalize(base), direction) < GRAZING) leaning.set(vertex, normalize(base));
      else if (dot(top, direction) < NARROWEST * dot(base, direction)) tangled.add(vertex);
    }
  }
  return { tangled, leaning };
}

/** A unit vector for each vertex of the inner side. The best that was found may still have faults. */
export function crossingDirections(inner: Mesh, edges: Edges, outer: TriangleTree): Vec3[] {
  const neighbours: number[][] = [];
  edges.ends.forEach((vertex, k) => (neighbours[vertex] ??= []).push(edges.ends[k ^ 1]));
  const normals = vertexNormals(inner);
  const walls = alongWalls(edges, outer.mesh);
  const directions = neighbours.map((_, vertex) => walls.get(vertex) ?? pointAt(normals, vertex));
  const smooth = (vertices: Iterable<number>): void => {
    for (const vertex of vertices) {
      if (walls.has(vertex)) continue;
      const sum = neighbours[vertex].reduce(
        (total, other) => addScaled(total, directions[other], 1),
        directions[vertex],
      );
      directions[vertex] = normalize(sum);
    }
  };
  let best = { count: Infinity, directions };
  for (let round = 0; round < ROUNDS && best.count > 0; round++) {
    const { tangled, leaning } = faults(inner, outer, directions, walls);
    const count = tangled.size + leaning.size;
    if (count < best.count) best = { count, directions: directions.slice() };
    const rings = 1 + Math.floor(round / 3);
    for (let ring = 0; ring < rings; ring++)
      for (const vertex of [...tangled]) for (const other of neighbours[vertex]) tangled.add(other);
    for (let pass = 0; pass < 2 * rings; pass++) smooth(tangled);
    for (const [vertex, normal] of leaning)
      if (!walls.has(vertex)) directions[vertex] = normalize(addScaled(directions[vertex], normal, 0.3));
  }
  return best.directions;
}
