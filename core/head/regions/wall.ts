// A wall across a region, nearly in a plane. Its rim runs through the vertices that are close to the plane, and splits
// edges only elsewhere. So it leaves no slivers, and no surface moves.
import { bounds } from "../../geometry/bounds.js";
import { DegenerateCut, triangulate, type Point2 } from "../../geometry/cut/triangulate.js";
import { addScaled, cross, distance, dot, normalize, scale, subtract, type Vec3 } from "../../geometry/vector.js";
import { borders, edgeKey, edgesOf, outward, type Solid, type SolidFacet } from "./solid.js";

/** The points x with normal · x = offset. */
export interface Plane {
  readonly normal: Vec3;
  readonly offset: number;
}

/** The wall's inner vertices keep this many edges from its rim. */
const RIM_CLEARANCE = 0.6;

/** A triangle as two or three, if `middleOf` gives a new vertex on one or two of its edges. */
function splitFacet(
  facet: SolidFacet,
  points: readonly Vec3[],
  middleOf: (a: number, b: number) => number | undefined,
): SolidFacet[] {
  const edges = edgesOf(facet.corners);
  const middles = edges.map(([a, b]) => middleOf(a, b));
  const first = middles.findIndex((middle, k) => middle !== undefined && middles[(k + 2) % 3] === undefined);
  const [m, n] = [middles[first], middles[(first + 1) % 3]];
  if (m === undefined) return [facet];
  const [a, b, c] = [0, 1, 2].map((k) => facet.corners[(first + k) % 3]);
  const split = (...triangles: number[][]): SolidFacet[] => triangles.map((corners) => ({ ...facet, corners }));
  if (n === undefined) return split([a, m, c], [m, b, c]);
  const isShorter = distance(points[a], points[n]) < distance(points[m], points[c]);
  return isShorter ? split([m, b, n], [a, m, n], [a, n, c]) : split([m, b, n], [a, m, c], [m, n, c]);
}

/** Splits the edges that the plane crosses further than `snap` of their length from both ends, and finds the rim. */
function cutFacets(
  solid: Solid,
  region: number,
  { normal, offset }: Plane,
  snap: number,
): { points: Vec3[]; facets: SolidFacet[]; rim: [number, number][] } {
  const points = [...solid.points];
  const height = (point: number): number => dot(normal, points[point]) - offset;
  const crossed = solid.facets
    .filter((facet) => borders(facet, region))
    .flatMap(({ corners }) => edgesOf(corners))
    .filter(([a, b]) => height(a) * height(b) <= 0);
  const share = (a: number, b: number): number => height(a) / (height(a) - height(b)) || 0;
  const onRim = new Set(crossed.flatMap(([a, b]) => (share(a, b) < snap ? [a] : share(b, a) < snap ? [b] : [])));
  const middles = new Map<number, number>();
  for (const [a, b] of crossed) {
    if (onRim.has(a) || onRim.has(b) || middles.has(edgeKey(a, b))) continue;
    const middle = points.push(addScaled(points[a], subtract(points[b], points[a]), share(a, b))) - 1;
    middles.set(edgeKey(a, b), middle).set(edgeKey(b, a), middle);
    onRim.add(middle);
  }
  const ends = new Set(crossed.flat());
  const facets = solid.facets.flatMap((facet) =>
    facet.corners.some((point) => ends.has(point))
      ? splitFacet(facet, points, (a, b) => middles.get(edgeKey(a, b)))
      : facet,
  );
  const isBelow = ({ corners }: SolidFacet): boolean => {
    const free = corners.filter((point) => !onRim.has(point));
    return (free.length > 0 ? free : corners).reduce((sum, point) => sum + height(point), 0) < 0;
  };
  const below = facets
    .filter((facet) => borders(facet, region) && isBelow(facet))
    .flatMap((facet) => edgesOf(outward(facet, region)));
  // Reversed, the edges that the lower side leaves open run counter-clockwise around the wall, as seen from above.
  const open = new Map<number, [number, number]>();
  for (const [a, b] of below) if (!open.delete(edgeKey(a, b))) open.set(edgeKey(b, a), [b, a]);
  return { points, facets, rim: [...open.values()] };
}

/** Whether a point lies within the rim, and more than `clearance` from it. */
function isWithin([x, y]: Point2, rim: readonly (readonly [Point2, Point2])[], clearance: number): boolean {
  let isInside = false;
  for (const [[ax, ay], [bx, by]] of rim) {
    const [dx, dy] = [bx - ax, by - ay];
    if (ay > y !== by > y && x < ax + (dx * (y - ay)) / dy) isInside = !isInside;
    const foot = Math.max(0, Math.min(1, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy)));
    if ((x - ax - foot * dx) ** 2 + (y - ay - foot * dy) ** 2 < clearance ** 2) return false;
  }
  return isInside;
}

/** Triangles that span the rim, with their normals along the plane's. Their inner vertices are added to `points`. */
function span(points: Vec3[], rim: readonly [number, number][], { normal, offset }: Plane, edge: number): number[][] {
  const u = normalize(cross(normal, Math.abs(normal[0]) < 0.6 ? [1, 0, 0] : [0, 1, 0]));
  const v = cross(normal, u);
  const flat = (point: number): Point2 => [dot(u, points[point]), dot(v, points[point])];
  const outline = rim.map(([a, b]) => [flat(a), flat(b)] as const);
  const vertices = [...new Set(rim.flat())];
  const { low, high } = bounds(vertices.flatMap((point) => [...flat(point), 0]));
  for (let row = 0, y = low[1] + 0.75 * edge; y < high[1]; row++, y += (Math.sqrt(3) / 2) * edge)
    for (let x = low[0] + (row % 2 ? 0.25 : 0.75) * edge; x < high[0]; x += edge)
      if (isWithin([x, y], outline, RIM_CLEARANCE * edge))
        vertices.push(points.push(addScaled(addScaled(scale(normal, offset), u, x), v, y)) - 1);

  const reach = 4 * Math.max(high[0] - low[0], high[1] - low[1]);
  const frame = [
    [-1, -1],
    [3, -1],
    [-1, 3],
  ].map(([x, y]): Point2 => [low[0] + x * reach, low[1] + y * reach]);
  const segments = rim.map(([a, b]) => [3 + vertices.indexOf(a), 3 + vertices.indexOf(b)] as const);
  const corners = triangulate([...frame, ...vertices.map(flat)], segments).map((k) => vertices[k - 3] ?? -1);
  const leftOf = new Map<number, number[]>();
  for (let at = 0; at < corners.length; at += 3) {
    const triangle = corners.slice(at, at + 3);
    if (!triangle.includes(-1)) for (const [a, b] of edgesOf(triangle)) leftOf.set(edgeKey(a, b), triangle);
  }
  // The wall is all that can be reached from the left of the rim. If that leaks, the rim's shadow crosses itself.
  const isRim = new Set(rim.map(([a, b]) => edgeKey(a, b)));
  const [wall, queue] = [new Set<number[]>(), [...rim]];
  for (const [a, b] of queue) {
    const triangle = leftOf.get(edgeKey(a, b));
    if (!triangle || isRim.has(edgeKey(b, a))) throw new DegenerateCut();
    if (wall.has(triangle)) continue;
    wall.add(triangle);
    for (const [from, to] of edgesOf(triangle)) if (!isRim.has(edgeKey(from, to))) queue.push([to, from]);
  }
  return [...wall];
}

/** The solid with a wall that has the region on both sides, and edges about `edge` long. May throw `DegenerateCut`. */
export function withWall(solid: Solid, region: number, plane: Plane, edge: number, snap: number): Solid {
  const { points, facets, rim } = cutFacets(solid, region, plane, snap);
  if (rim.length < 3) throw new DegenerateCut();
  const wall = span(points, rim, plane, edge).map((corners) => ({ corners, inside: region, outside: region }));
  return { points, facets: [...facets, ...wall] };
}
