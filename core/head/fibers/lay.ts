// From a line to wires: cut at every interface, kept where it may run, and divided into segments.
import { addScaled, distance, normalize, pointAt, subtract, type Vec3 } from "../../geometry/vector.js";
import type { Fiber, Head } from "../../model/head.js";
import { SAME_POINT } from "../limits.js";
import { locatorOf } from "../locate.js";
import { evenStations, gradedStations, isClosed, lineLength, pointCount, pointsAlong } from "./polyline.js";

/** A wire before it has a thickness or a conductance. */
export type Course = Pick<Fiber, "points" | "tissues">;

/** The part of a line between two interfaces. */
export interface Leg {
  readonly points: number[];
  readonly tissue: number;
}

/** A leg shorter than this share of a step, such as where a line grazes an interface, gets no segment of its own. */
const SHORTEST_LEG = 0.02;
const LEAST_LOOP_SEGMENTS = 12;

function cutAtInterfaces(head: Head, line: Float64Array): number[][] {
  const { tree, size } = locatorOf(head);
  const parts = [[...pointAt(line, 0)]];
  let clearance = 0;
  for (let k = 1; k < line.length / 3; k++) {
    const [from, to] = [pointAt(line, k - 1), pointAt(line, k)];
    const length = distance(from, to);
    if (length === 0) continue;
    if (clearance <= length) clearance = tree.distance(...from, Math.max(2 * length, size / 40));
    const hits = clearance <= length ? tree.hits(from, normalize(subtract(to, from))) : [];
    for (const { position } of hits.filter((hit) => hit.distance <= length + SAME_POINT * size)) {
      parts[parts.length - 1].push(...position);
      parts.push([...position]);
    }
    parts[parts.length - 1].push(...to);
    clearance -= length;
  }
  return parts;
}

/** A closed line that is cut begins and ends at a cut. */
export function legsOf(head: Head, line: Float64Array): Leg[] {
  const locator = locatorOf(head);
  const tolerance = 4 * SAME_POINT * locator.size;
  const legs: Leg[] = [];
  const append = (points: number[], tissue: number): void => {
    const last = legs.at(-1);
    if (last?.tissue === tissue) legs[legs.length - 1] = { points: last.points.concat(points), tissue };
    else legs.push({ points, tissue });
  };
  for (const points of cutAtInterfaces(head, line)) {
    const length = lineLength(points);
    if (length > tolerance) append(points, locator.tissueAt(pointAt(pointsAlong(points, [length / 2, length]), 0)));
  }
  if (legs.length === 0 || distance(pointAt(line, 0), pointAt(line, line.length / 3 - 1)) > tolerance) return legs;
  const first = legs.length > 1 ? legs.shift() : undefined;
  if (first) append(first.points, first.tissue);
  legs[legs.length - 1].points.push(...pointAt(legs[0].points, 0));
  return legs;
}

function joined(legs: readonly Leg[], step: number): Course[] {
  const [points, tissues]: number[][] = [[], []];
  for (const { points: own, tissue } of legs) {
    const length = lineLength(own);
    const stations = isClosed(own) ? evenStations(length, step, LEAST_LOOP_SEGMENTS) : gradedStations(length, step);
    const nodes = pointsAlong(own, stations);
    if (points.length === 0) points.push(...pointAt(nodes, 0));
    for (let k = 1; k < stations.length; k++) {
      const node = pointAt(nodes, k);
      // A line that doubles back may bring two nodes together.
      if (distance(node, pointAt(points, tissues.length)) < 0.5 * SHORTEST_LEG * step) continue;
      points.push(...node);
      tissues.push(tissue);
    }
  }
  return tissues.length > 0 ? [{ points: Float64Array.from(points), tissues: Int32Array.from(tissues) }] : [];
}

/** The wires along one line's legs, in the tissues that `hosts` allows, with segments about `step` long. */
export function layLegs(legs: readonly Leg[], hosts: readonly boolean[], step: number): Course[] {
  const long = legs.filter(({ points }) => lineLength(points) > SHORTEST_LEG * step);
  const isLoop =
    long.length > 1 && isClosed([...long[0].points.slice(0, 3), ...long[long.length - 1].points.slice(-3)]);
  const start = isLoop ? long.findIndex(({ tissue }) => !hosts[tissue]) + 1 : 0;
  const pieces: Leg[][] = [[]];
  for (const leg of [...long.slice(start), ...long.slice(0, start)]) {
    if (hosts[leg.tissue]) pieces[pieces.length - 1].push(leg);
    else pieces.push([]);
  }
  return pieces.flatMap((piece) => joined(piece, step));
}

export function unknownsOf(courses: readonly Course[]): number {
  return courses.reduce((sum, { points }) => sum + pointCount(points), 0);
}

/** The unit vector along a segment, and its middle. */
export function segmentOf(points: Float64Array, segment: number): { axis: Vec3; middle: Vec3 } {
  const from = pointAt(points, segment);
  const span = subtract(pointAt(points, segment + 1), from);
  return { axis: normalize(span), middle: addScaled(from, span, 0.5) };
}
