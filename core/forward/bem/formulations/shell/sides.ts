// Sorts a shell's boundary into its inner side, its outer side, and the walls of any openings.
import { InputError } from "../../../../errors.js";
import { bounds } from "../../../../geometry/bounds.js";
import { DisjointSets } from "../../../../geometry/disjoint-sets.js";
import { meshEdges, sidesOf, triangleOf } from "../../../../geometry/edges.js";
import {
  areaVector,
  centroid,
  flipTriangles,
  signedVolume,
  triangleCount,
  type Mesh,
} from "../../../../geometry/mesh.js";
import { add, dot, norm, normalize, scale, subtract, type Vec3 } from "../../../../geometry/vector.js";
import type { Head } from "../../../../model/head.js";
import { placeInMm } from "../../../../units.js";
import { boundaryOf } from "../../surface-spaces.js";

/** On the head's vertices. The inner and the outer side are both wound toward the scalp. */
export interface Sides {
  readonly inner: Mesh;
  readonly outer: Mesh;
  readonly walls: Mesh;
  readonly volume: number;
}

type Side = "inner" | "outer" | "wall";

/** Cosines: of the sharpest fold within one face, and of the steepest side against the direction from the centre. */
const SMOOTH = 0.5;
const STEEPEST = 0.45;

export function notALayer(head: Head, tissue: number, why: string, position?: Vec3): InputError {
  const place = position ? ` near ${placeInMm(position)}` : "";
  return new InputError({
    file: "head",
    cause: `"${head.tissues[tissue].name}" has a radial and a tangential conductivity, but is not a simple layer: ${why}${place}.`,
    remedy: "Give it one conductivity or a tensor, or smooth its two sides.",
    position,
  });
}

export function selectTriangles({ vertices, triangles }: Mesh, wanted: (triangle: number) => boolean): Mesh {
  return { vertices, triangles: triangles.filter((_, corner) => wanted(triangleOf(corner))) };
}

/** The sets of triangles that are joined across edges. */
function joined(mesh: Mesh, joins: (a: number, b: number) => boolean): number[][] {
  const edges = meshEdges(mesh);
  const sets = new DisjointSets(triangleCount(mesh));
  for (let edge = 0; edge < edges.count; edge++) {
    const [first, ...others] = sidesOf(edges, edge).map(triangleOf);
    for (const other of others) if (joins(first, other)) sets.join(first, other);
  }
  const members: number[][] = [];
  sets.numbered().setOf.forEach((set, t) => (members[set] ??= []).push(t));
  return members;
}

/** Each smooth face goes by the way it looks, seen from the head's centre. A wall must reach from side to side. */
function sidesWithWalls(head: Head, boundary: Mesh, surfaceOf: readonly number[]): Side[] {
  const { low, high } = bounds(head.vertices);
  const centre = scale(add(low, high), 0.5);
  const areas = surfaceOf.map((_, t) => areaVector(boundary, t));
  const isSmooth = (a: number, b: number): boolean => dot(normalize(areas[a]), normalize(areas[b])) > SMOOTH;
  const sides: Side[] = [];
  for (const face of joined(boundary, (a, b) => surfaceOf[a] === surfaceOf[b] && isSmooth(a, b))) {
    const outward = face.reduce((sum, t) => sum + dot(areas[t], normalize(subtract(centroid(boundary, t), centre))), 0);
    const cosine = outward / face.reduce((sum, t) => sum + norm(areas[t]), 0);
    for (const t of face) sides[t] = cosine > STEEPEST ? "outer" : cosine < -STEEPEST ? "inner" : "wall";
  }
  const verticesOn = (side: Side): Set<number> =>
    new Set(selectTriangles(boundary, (t) => sides[t] === side).triangles);
  const [inner, outer] = [verticesOn("inner"), verticesOn("outer")];
  for (const wall of joined(boundary, (a, b) => sides[a] === sides[b]).filter(([t]) => sides[t] === "wall")) {
    const touches = (side: Set<number>): boolean =>
      wall.some((t) => boundary.triangles.subarray(3 * t, 3 * t + 3).some((vertex) => side.has(vertex)));
    if (touches(inner) !== touches(outer)) for (const t of wall) sides[t] = touches(inner) ? "inner" : "outer";
  }
  return sides;
}

export function sidesOfShell(head: Head, tissue: number): Sides {
  const patches = boundaryOf(head, tissue).map(({ surface, sign }) => {
    const { triangles } = head.surfaces[surface];
    return Array.from(sign > 0 ? triangles : flipTriangles(triangles));
  });
  const boundary = { vertices: head.vertices, triangles: Uint32Array.from(patches.flat()) };
  const surfaceOf = patches.flatMap((patch, index) => new Array<number>(patch.length / 3).fill(index));
  const pieces = joined(boundary, () => true).map((members) => new Set(members));
  const hollows = pieces.filter((piece) => signedVolume(selectTriangles(boundary, (t) => piece.has(t))) < 0);
  if (hollows.length > 0 && pieces.length > 2) {
    const [[smallest]] = pieces.sort((a, b) => a.size - b.size);
    throw notALayer(head, tissue, "it has a cavity, an inclusion or a separate piece", centroid(boundary, smallest));
  }
  const sides =
    hollows.length > 0
      ? surfaceOf.map((_, t): Side => (hollows[0].has(t) ? "inner" : "outer"))
      : sidesWithWalls(head, boundary, surfaceOf);
  const [inner, outer, walls] = ["inner", "outer", "wall"].map((side) =>
    selectTriangles(boundary, (t) => sides[t] === side),
  );
  if (inner.triangles.length === 0 || outer.triangles.length === 0)
    throw notALayer(head, tissue, "it does not have an inner and an outer side");
  const onInner = new Set(inner.triangles);
  const touching = outer.triangles.findIndex((vertex) => onInner.has(vertex));
  if (touching >= 0) throw notALayer(head, tissue, "its two sides meet", centroid(outer, triangleOf(touching)));
  return {
    inner: { ...inner, triangles: flipTriangles(inner.triangles) },
    outer,
    walls,
    volume: signedVolume(boundary),
  };
}
