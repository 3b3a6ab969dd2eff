import { SKEW_DIRECTIONS, type TriangleTree } from "../../geometry/triangle-tree.js";
import { add, addScaled, cross, distance, dot, normalize, scale, subtract, type Vec3 } from "../../geometry/vector.js";
import { median } from "../../math/statistics.js";
import type { Carving } from "./carve.js";
import type { Tables } from "./tables.js";

/** A straight line of an opening's wall, from a point at about the outer table. */
export interface Line {
  readonly point: Vec3;
  readonly inward: Vec3;
}

/** Where an opening is to go: its middle on the outer table, the way out there, and its wall, counter-clockwise. */
export interface Bore {
  readonly top: Vec3;
  readonly axis: Vec3;
  readonly lines: readonly Line[];
}

/** The size of a bore, and of the polygon that stands for its circle. */
export interface Gauge {
  readonly diameter: number;
  readonly count: number;
  readonly edge: number;
  /** From the polygon's middle to its corners. */
  readonly radius: number;
  /** How far above a point to look for the outer table. */
  readonly height: number;
}

/** A bore as a closed shape. */
export interface Drill extends Pick<Carving, "shape" | "focus"> {
  readonly top: Vec3;
  /** Where the wall meets the outer table. */
  readonly rim: readonly Vec3[];
  readonly thickness: number;
}

/** A wall this many times as long as the skull is thick, as at 60° to its normal, runs along the bone. */
const MOST_SLANT = 2;
/** Walls that converge must leave each edge this share of its length. */
const LEAST_TAPER = 0.1;

/** Unit vectors around an axis, counter-clockwise. */
export function ring(axis: Vec3, count: number): Vec3[] {
  const helper = SKEW_DIRECTIONS.reduce((a, b) => (Math.abs(dot(b, axis)) < Math.abs(dot(a, axis)) ? b : a));
  const x = normalize(cross(axis, helper));
  const angles = Array.from({ length: count }, (_, k) => (2 * Math.PI * k) / count);
  return angles.map((angle) => addScaled(scale(x, Math.cos(angle)), cross(axis, x), Math.sin(angle)));
}

export function ringNormal(points: readonly Vec3[]): Vec3 {
  return normalize(points.reduce<Vec3>((sum, p, k) => add(sum, cross(p, points[(k + 1) % points.length])), [0, 0, 0]));
}

/** From each point of a ring to the one opposite. */
export function widthsOf(points: readonly Vec3[]): number[] {
  return points.map((point, k) => distance(point, points[(k + (points.length >> 1)) % points.length]));
}

/** The first point of a table between two points. */
export function meeting(table: TriangleTree, from: Vec3, to: Vec3): Vec3 | undefined {
  const hit = table.ray(from, normalize(subtract(to, from)));
  return hit && hit.distance <= distance(from, to) ? hit.position : undefined;
}

/** Where a line meets the outer table and then the inner, as distances along it. Undefined if no skull is near. */
function passage({ outer, inner }: Tables, { point, inward }: Line, height: number): number[] | undefined {
  const depthsOf = (table: TriangleTree): number[] =>
    table.hits(addScaled(point, inward, -height), inward).map((hit) => hit.distance - height);
  const entry = depthsOf(outer).reduce((a, b) => (Math.abs(b) < Math.abs(a) ? b : a), Infinity);
  return entry < height ? [entry, depthsOf(inner).find((depth) => depth > entry) ?? Infinity] : undefined;
}

function goesAcross({ inner }: Tables, { point, inward }: Line, [entry, exit]: readonly number[]): boolean {
  return exit - entry < MOST_SLANT * inner.distance(...addScaled(point, inward, entry));
}

/** Rings of points from top to bottom, each counter-clockwise from above, as a wall and as a closed shape. */
function tube(rings: readonly Vec3[][], top: Vec3, bottom: Vec3): Pick<Carving, "shape" | "focus"> {
  const count = rings[0].length;
  const at = (row: number, k: number): number => row * count + (k % count);
  const [wall, caps, last]: [number[], number[], number] = [[], [], rings.length - 1];
  for (let k = 0; k < count; k++) {
    for (let row = 0; row < last; row++)
      wall.push(at(row, k), at(row + 1, k), at(row + 1, k + 1), at(row, k), at(row + 1, k + 1), at(row, k + 1));
    caps.push(at(last + 1, 0), at(0, k), at(0, k + 1), at(last + 1, 1), at(last, k + 1), at(last, k));
  }
  const vertices = Float64Array.from([...rings.flat(), top, bottom].flat());
  return {
    shape: { vertices, triangles: Uint32Array.from([...wall, ...caps]) },
    focus: { vertices, triangles: Uint32Array.from(wall) },
  };
}

const edgesOf = (points: readonly Vec3[]): Vec3[] => points.map((p, k) => subtract(points[(k + 1) % points.length], p));

/** The shape that cuts a bore. Undefined unless it makes one hole across the skull, and touches it nowhere else. */
export function drillOf(tables: Tables, { top, axis, lines }: Bore, gauge: Gauge): Drill | undefined {
  const { diameter, edge, height } = gauge;
  const found = lines.map((line) => passage(tables, line, height));
  const through = found.filter((depths) => depths !== undefined);
  if (through.length === 0 || found.some((depths, k) => depths && !goesAcross(tables, lines[k], depths)))
    return undefined;
  // A line that runs down a hole that the skull came with follows the others.
  const usual = [0, 1].map((k) => median(through.map((depths) => depths[k])));
  const passages = found.map((depths) => depths ?? usual);
  const thickness = usual[1] - usual[0];
  const layers = Math.max(1, Math.round(thickness / edge));
  const columns = lines.map(({ point, inward }, line) => {
    const [entry, exit] = passages[line];
    const inner = Array.from({ length: layers - 1 }, (_, k) => entry + ((k + 1) / layers) * (exit - entry));
    const margin = Math.max(edge, (exit - entry) / 4);
    return [entry - margin, ...inner, exit + margin].map((depth) => addScaled(point, inward, depth));
  });
  const rings = columns[0].map((_, row) => columns.map((column) => column[row]));
  const rim = lines.map(({ point, inward }, k) => addScaled(point, inward, passages[k][0]));

  const rimEdges = edgesOf(rim);
  const isClear = (from: Vec3, to: Vec3): boolean =>
    !meeting(tables.outer, from, to) && !meeting(tables.inner, from, to);
  /** The tip of a cone that closes an end of the wall clear of the skull. */
  const tipOf = (end: readonly Vec3[], heights: readonly number[]): Vec3 | undefined => {
    const isOpen = edgesOf(end).every(
      (side, k) =>
        dot(side, rimEdges[k]) > LEAST_TAPER * dot(rimEdges[k], rimEdges[k]) && isClear(end[k], add(end[k], side)),
    );
    const tips = isOpen ? heights.map((above) => addScaled(top, axis, above)) : [];
    return tips.find((tip) => end.every((point) => isClear(point, tip)));
  };
  const lowest = Math.min(...rings[layers].map((point) => dot(subtract(point, top), axis)));
  const above = tipOf(
    rings[0],
    [1, 0.5, 2].map((share) => share * diameter + 2 * edge),
  );
  const below = tipOf(
    rings[layers],
    [0.125, 0.5, 1].map((share) => lowest - share * diameter),
  );
  return above && below && { ...tube(rings, above, below), top, rim, thickness };
}
