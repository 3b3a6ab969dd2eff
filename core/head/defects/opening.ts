import { InputError } from "../../errors.js";
import { meanPoint } from "../../geometry/bounds.js";
import { areaVector, type Mesh } from "../../geometry/mesh.js";
import { SKEW_DIRECTIONS, TriangleTree } from "../../geometry/triangle-tree.js";
import { add, addScaled, cross, dot, normalize, scale, subtract, type Vec3 } from "../../geometry/vector.js";
import { median } from "../../math/statistics.js";
import type { Head } from "../../model/head.js";
import type { Task } from "../../task.js";
import { inMm, placeInMm } from "../../units.js";
import { isScalp, locatorOf, selectSurfaces } from "../locate.js";
import { carve, type Carving } from "./carve.js";

/** A round hole through the skull, in metres. */
export interface Opening extends Pick<Carving, "name" | "replaces" | "filling"> {
  /** A point on its axis, in or near the skull. */
  readonly center: Vec3;
  /** On the skull's outer surface. */
  readonly diameter: number;
  /** The skull's boundary before any opening was cut, so that one opening does not tilt the next. */
  readonly wholeSkull: Mesh;
}

/** These are shares of the head's size. In an adult they are 30 mm, 20 mm, 5 mm and 1 mm. */
const FARTHEST_CENTER = 0.15;
const LEAST_PROBE_RADIUS = 0.1;
const LONGEST_EDGE = 0.025;
const LEAST_DIAMETER = 0.005;
const LEAST_SEGMENTS = 28;

/** The skull around an opening, as a sphere: a point of the outer surface, the normal there, and the curvature. */
interface Dome {
  readonly top: Vec3;
  readonly axis: Vec3;
  readonly curvature: number;
}

function ring(axis: Vec3, count: number): Vec3[] {
  const helper = SKEW_DIRECTIONS.reduce((a, b) => (Math.abs(dot(b, axis)) < Math.abs(dot(a, axis)) ? b : a));
  const x = normalize(cross(axis, helper));
  const angles = Array.from({ length: count }, (_, k) => (2 * Math.PI * k) / count);
  return angles.map((angle) => addScaled(scale(x, Math.cos(angle)), cross(axis, x), Math.sin(angle)));
}

/** Fits to a ring of probes, as a single facet's normal is several degrees off. Undefined if they pass the skull by. */
function fitDome(outer: TriangleTree, center: Vec3, normal: Vec3, radius: number, height: number): Dome | undefined {
  let dome: Dome = { top: center, axis: normal, curvature: 0 };
  for (let round = 0; round < 4; round++) {
    const { axis } = dome;
    const probe = (from: Vec3): Vec3[] => {
      const hit = outer.ray(addScaled(from, axis, height), scale(axis, -1));
      return hit ? [hit.position] : [];
    };
    const [top] = probe(center);
    const rim = ring(axis, LEAST_SEGMENTS).flatMap((outward) => probe(addScaled(center, outward, radius)));
    if (!top || rim.length < LEAST_SEGMENTS) return undefined;
    const area = rim.reduce<Vec3>((sum, p, k) => add(sum, cross(p, rim[(k + 1) % rim.length])), [0, 0, 0]);
    const sag = Math.max(0, dot(subtract(top, meanPoint(rim.flat())), axis));
    dome = { top, axis: normalize(area), curvature: (2 * sag) / (radius ** 2 + sag ** 2) };
  }
  return dome;
}

/** Where a line enters the skull near `point`, and where it first leaves it again, as distances along it. */
function passage(head: Head, skull: readonly number[], point: Vec3, inward: Vec3, height: number): number[] {
  const locator = locatorOf(head);
  const crossings = locator.tree.hits(addScaled(point, inward, -height), inward).map(({ triangle, distance }) => {
    const { inside, outside } = locator.surfaceOf(triangle);
    const beyond = dot(areaVector(locator.mesh, triangle), inward) > 0 ? outside : inside;
    return { depth: distance - height, inSkull: skull.includes(beyond) };
  });
  const entry = crossings.findIndex(({ inSkull }) => inSkull);
  const exit = crossings.find(({ inSkull }, k) => k > entry && !inSkull);
  return entry >= 0 && exit ? [crossings[entry].depth, exit.depth] : [];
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

/** Cuts a hole whose wall is at right angles to the skull: a cone toward the centre of its curvature. */
export function cutOpening(head: Head, opening: Opening, file: string, task: Task): Head {
  const { name, center, diameter, replaces: skull, filling } = opening;
  const { size } = locatorOf(head);
  const refusal = (cause: string, remedy: string): InputError =>
    new InputError({ file, cause: `The ${name} at ${placeInMm(center)} ${cause}.`, remedy, position: center });
  if (diameter < LEAST_DIAMETER * size)
    throw refusal(
      `is only ${inMm(diameter)} wide`,
      `Give at least ${inMm(LEAST_DIAMETER * size)}, in the study's units.`,
    );

  const outer = new TriangleTree(opening.wholeSkull);
  const nearest = outer.nearest(center);
  if (nearest.distance > FARTHEST_CENTER * size)
    throw refusal(
      `is ${inMm(nearest.distance)} from the skull`,
      "Give a point in the skull, or on the scalp above it.",
    );

  const radius = diameter / 2;
  const height = 1.2 * FARTHEST_CENTER * size;
  // The scalp is always wound outward, and has no walls of earlier openings.
  const scalp = selectSurfaces(head, isScalp);
  const normal = normalize(areaVector(scalp, new TriangleTree(scalp).nearest(center).triangle));
  const dome = fitDome(outer, center, normal, Math.max(radius, LEAST_PROBE_RADIUS * size), height);
  const tooWide = refusal(`is ${inMm(diameter)} wide, and reaches past the skull`, "Check its diameter and centre.");
  if (!dome) throw tooWide;

  const { top, axis } = dome;
  const sine = Math.min(0.95, radius * dome.curvature);
  const cosine = Math.sqrt(1 - sine ** 2);
  const count = Math.max(LEAST_SEGMENTS, Math.ceil((Math.PI * diameter) / (LONGEST_EDGE * size)));
  const edge = (Math.PI * diameter) / count;
  // A polygon of the circle's area, and as much again for the corners that tidying the cut takes off.
  const widened = radius * (1 + (1.5 * (2 * Math.PI) ** 2) / (12 * count ** 2));
  const lines = ring(axis, count).map((outward) => {
    const point = addScaled(addScaled(top, outward, widened), axis, (-radius * sine) / (1 + cosine));
    const inward = addScaled(scale(axis, -cosine), outward, -sine);
    return { point, inward, depths: passage(head, skull, point, inward, height) };
  });
  // A line that runs down an earlier opening, or meets only the far side of the skull, follows the others.
  const through = lines.filter(({ depths: [entry] }) => entry < height);
  if (through.length === 0) throw refusal("meets no skull along its rim", "Check it against the other openings.");
  const usual = [0, 1].map((k) => median(through.map((line) => line.depths[k])));
  const layers = Math.max(1, Math.round((usual[1] - usual[0]) / edge));
  const columns = lines.map((line) => {
    const [entry, exit] = through.includes(line) ? line.depths : usual;
    const inner = Array.from({ length: layers - 1 }, (_, k) => entry + ((k + 1) / layers) * (exit - entry));
    const margin = Math.max(edge, (exit - entry) / 4);
    return [entry - margin, ...inner, exit + margin].map((depth) => addScaled(line.point, line.inward, depth));
  });
  const rings = columns[0].map((_, row) => columns.map((column) => column[row]));
  const lowest = Math.min(...rings[layers].map((point) => dot(subtract(point, top), axis)));
  const shape = tube(rings, addScaled(top, axis, diameter + 2 * edge), addScaled(top, axis, lowest - radius / 4));

  const opened = carve(head, { name, ...shape, edge, replaces: skull, filling }, file);
  task.note(
    `Cut the ${name}, ${inMm(diameter)} wide, at ${placeInMm(top)}, through ${inMm(usual[1] - usual[0])} of skull, ` +
      `and filled it with "${filling.name}".`,
  );
  return opened;
}
