import { meanPoint } from "../../geometry/bounds.js";
import { icosphere } from "../../geometry/icosphere.js";
import type { TriangleTree } from "../../geometry/triangle-tree.js";
import { add, addScaled, normalize, pointsOf, scale, subtract, type Vec3 } from "../../geometry/vector.js";
import { meeting, ring, ringNormal, widthsOf, type Bore, type Gauge } from "./bore.js";
import type { Tables } from "./tables.js";

const AROUND = pointsOf(icosphere(1).vertices);
const ARC_STEPS = 24;

/** The short way from a point to the inner table, averaged over a ball so that facets do not show in it. */
function across(inner: TriangleTree, point: Vec3): Vec3 {
  const thickness = inner.distance(...point);
  const feet = AROUND.flatMap((offset) => inner.nearest(addScaled(point, offset, thickness)).position);
  return normalize(subtract(meanPoint(feet), point));
}

/** Where the meridians of a ball about `top` first meet the outer table. Undefined if one does not. */
function rimAt(outer: TriangleTree, top: Vec3, axis: Vec3, radius: number, count: number): Vec3[] | undefined {
  const rim = ring(axis, count).map((outward) => {
    const at = (step: number): Vec3 => {
      const angle = (Math.PI * step) / ARC_STEPS;
      return addScaled(addScaled(top, axis, radius * Math.cos(angle)), outward, radius * Math.sin(angle));
    };
    let point: Vec3 | undefined;
    for (let step = 0; step < ARC_STEPS && !point; step++) point = meeting(outer, at(step), at(step + 1));
    return point;
  });
  return rim.every((point) => point !== undefined) ? rim : undefined;
}

/** Each direction of a ring, averaged with its neighbours so many times. */
function smoothed(directions: readonly Vec3[], rounds: number): readonly Vec3[] {
  if (rounds === 0) return directions;
  const { length } = directions;
  const sum = (k: number): Vec3 => add(directions[(k + length - 1) % length], directions[(k + 1) % length]);
  return smoothed(
    directions.map((direction, k) => normalize(addScaled(sum(k), direction, 2))),
    rounds - 1,
  );
}

/**
 * Bores that follow a skull of any shape: their rim is where a ball about `top` meets the outer table, and their wall
 * takes the short way to the inner one. Such walls may cross where the bone is thick and bent, so each bore has a
 * straighter wall than the one before. There are none if the skull is narrower than the gauge.
 */
export function drapedBores({ outer, inner }: Tables, top: Vec3, gauge: Gauge): Bore[] {
  let [axis, radius] = [scale(across(inner, top), -1), gauge.radius];
  let rim = rimAt(outer, top, axis, radius, gauge.count);
  for (let round = 0; rim && round < 3; round++) {
    // On a curved skull the rim is narrower than the ball, and on half a sphere by √2.
    radius *= (2 * gauge.radius) / Math.max(...widthsOf(rim));
    axis = ringNormal(rim);
    rim = radius < Math.SQRT2 * gauge.radius ? rimAt(outer, top, axis, radius, gauge.count) : undefined;
  }
  if (!rim) return [];
  const ways = rim.map((point) => across(inner, point));
  const usual = normalize(meanPoint(ways.flat()));
  return [0, 0.25, 0.5, 0.75, 1].map((straight) => {
    const inward = smoothed(
      ways.map((way) => addScaled(scale(usual, straight), way, 1 - straight)),
      2,
    );
    return { top, axis, lines: rim.map((point, k) => ({ point, inward: inward[k] })) };
  });
}
