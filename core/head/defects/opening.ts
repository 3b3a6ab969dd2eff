import { InputError } from "../../errors.js";
import { meanPoint } from "../../geometry/bounds.js";
import { areaVector } from "../../geometry/mesh.js";
import { TriangleTree } from "../../geometry/triangle-tree.js";
import { addScaled, distance, normalize, type Vec3 } from "../../geometry/vector.js";
import type { Head } from "../../model/head.js";
import type { Task } from "../../task.js";
import { inMm, placeInMm } from "../../units.js";
import { isScalp, locatorOf, selectSurfaces } from "../locate.js";
import { drillOf, meeting, ring, widthsOf, type Drill, type Gauge } from "./bore.js";
import { carve, type Carving } from "./carve.js";
import { coneBore } from "./cone.js";
import { drapedBores } from "./drape.js";
import type { Tables } from "./tables.js";

/** A round hole through the skull, in metres. */
export interface Opening extends Pick<Carving, "name" | "replaces" | "filling"> {
  /** A point on its axis, in or near the skull. */
  readonly center: Vec3;
  /** On the skull's outer surface. */
  readonly diameter: number;
  /** As they were before any opening was cut, so that one opening does not tilt the next. */
  readonly tables: Tables;
}

/** These are shares of the head's size. In an adult they are 30 mm, 20 mm, 5 mm, 1 mm and 4 mm. */
const FARTHEST_CENTER = 0.15;
const LEAST_PROBE_RADIUS = 0.1;
const LONGEST_EDGE = 0.025;
const LEAST_DIAMETER = 0.005;
const MOST_DETOUR = 0.02;
/** And these are 10 mm and 40 mm. */
const BESIDE_SKULL = 0.05;
const DEEPEST_SKULL = 0.2;
const LEAST_SEGMENTS = 28;
/** A cone's rim may be this share wider or narrower than was asked. */
const WIDTH_TOLERANCE = 0.15;

function gaugeOf(diameter: number, size: number): Gauge {
  const count = Math.max(LEAST_SEGMENTS, Math.ceil((Math.PI * diameter) / (LONGEST_EDGE * size)));
  // A polygon of the circle's area, and as much again for the corners that tidying the cut takes off.
  const radius = (diameter / 2) * (1 + (1.5 * (2 * Math.PI) ** 2) / (12 * count ** 2));
  return { diameter, count, edge: (Math.PI * diameter) / count, radius, height: 1.2 * FARTHEST_CENTER * size };
}

/** The normal of the scalp near a point. The scalp is always wound outward, and has no walls of earlier openings. */
function normalNear(scalp: TriangleTree, point: Vec3): Vec3 {
  return normalize(areaVector(scalp.mesh, scalp.nearest(point).triangle));
}

/** Whether the skull lies under the skin nearest to a point. Under the face and the neck it does not, however near. */
function isOverSkull(scalp: TriangleTree, { center, tables }: Opening, size: number): boolean {
  const skin = scalp.nearest(center).position;
  const patch = ring(normalNear(scalp, skin), 12).map((aside) => addScaled(skin, aside, BESIDE_SKULL * size));
  const normal = normalize(meanPoint(patch.flatMap((point) => normalNear(scalp, point))));
  return meeting(tables.outer, skin, addScaled(skin, normal, -DEEPEST_SKULL * size)) !== undefined;
}

/** A cone, if the skull is so like a sphere there that it gives a hole of the asked width at the asked place. */
function fittingCone(scalp: TriangleTree, { center, tables }: Opening, gauge: Gauge, size: number): Drill | undefined {
  const bore = coneBore(tables.outer, center, normalNear(scalp, center), LEAST_PROBE_RADIUS * size, gauge);
  const drill = bore && drillOf(tables, bore, gauge);
  if (!drill || distance(drill.top, center) > tables.outer.distance(...center) + MOST_DETOUR * size) return undefined;
  return widthsOf(drill.rim).every((width) => Math.abs(width / gauge.diameter - 1) < WIDTH_TOLERANCE)
    ? drill
    : undefined;
}

/** Cuts a hole whose wall goes straight across the skull. */
export function cutOpening(head: Head, opening: Opening, file: string, task: Task): Head {
  const { name, center, diameter, tables, replaces, filling } = opening;
  const { size } = locatorOf(head);
  const refusal = (cause: string, remedy: string): InputError =>
    new InputError({ file, cause: `The ${name} at ${placeInMm(center)} ${cause}.`, remedy, position: center });
  if (diameter < LEAST_DIAMETER * size)
    throw refusal(
      `is only ${inMm(diameter)} wide`,
      `Give at least ${inMm(LEAST_DIAMETER * size)}, in the study's units.`,
    );

  if ([tables.outer, tables.inner].some(({ mesh }) => mesh.triangles.length === 0))
    throw refusal("has no layer to go through", "Have it replace the skull, and not what the skull encloses.");

  const nearest = tables.outer.nearest(center);
  const away = Math.min(nearest.distance, tables.inner.distance(...center));
  if (away > FARTHEST_CENTER * size)
    throw refusal(`is ${inMm(away)} from the skull`, "Give a point in the skull, or on the scalp above it.");

  const gauge = gaugeOf(diameter, size);
  const scalp = new TriangleTree(selectSurfaces(head, isScalp));
  let drill = fittingCone(scalp, opening, gauge, size);
  if (!drill) {
    if (away === nearest.distance && away > BESIDE_SKULL * size && !isOverSkull(scalp, opening, size))
      throw refusal(
        `is in the face or the neck, ${inMm(away)} from the skull`,
        "Give a point in the skull, or on the scalp above it.",
      );
    const bores = drapedBores(tables, nearest.position, gauge);
    if (bores.length === 0)
      throw refusal(`is ${inMm(diameter)} wide, and reaches past the skull`, "Check its diameter and centre.");
    for (const bore of bores) drill ??= drillOf(tables, bore, gauge);
  }
  if (!drill)
    throw refusal(
      `is ${inMm(diameter)} wide, and cannot go straight through the skull, which is too narrow, thick or folded there`,
      "Check its diameter, or move it away from the base of the skull.",
    );

  const { shape, focus, top, thickness } = drill;
  const opened = carve(head, { name, shape, focus, edge: gauge.edge, replaces, filling }, file);
  task.note(
    `Cut the ${name}, ${inMm(diameter)} wide, at ${placeInMm(top)}, through ${inMm(thickness)} of skull, ` +
      `and filled it with "${filling.name}".`,
  );
  return opened;
}
