import { meanPoint } from "../../geometry/bounds.js";
import type { TriangleTree } from "../../geometry/triangle-tree.js";
import { addScaled, dot, scale, subtract, type Vec3 } from "../../geometry/vector.js";
import { ring, ringNormal, type Bore, type Gauge } from "./bore.js";

const PROBES = 28;

/** The skull around an opening, as a sphere: a point of the outer surface, the normal there, and the curvature. */
interface Dome {
  readonly top: Vec3;
  readonly axis: Vec3;
  readonly curvature: number;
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
    const rim = ring(axis, PROBES).flatMap((outward) => probe(addScaled(center, outward, radius)));
    if (!top || rim.length < PROBES) return undefined;
    const sag = Math.max(0, dot(subtract(top, meanPoint(rim.flat())), axis));
    dome = { top, axis: ringNormal(rim), curvature: (2 * sag) / (radius ** 2 + sag ** 2) };
  }
  return dome;
}

/**
 * A cone through `center`, toward the middle of the sphere that fits the outer table out to `reach` from it.
 * `normal` is a first guess at its axis.
 */
export function coneBore(
  outer: TriangleTree,
  center: Vec3,
  normal: Vec3,
  reach: number,
  gauge: Gauge,
): Bore | undefined {
  const radius = gauge.diameter / 2;
  const dome = fitDome(outer, center, normal, Math.max(radius, reach), gauge.height);
  if (!dome) return undefined;
  const { top, axis } = dome;
  const sine = Math.min(0.95, radius * dome.curvature);
  const cosine = Math.sqrt(1 - sine ** 2);
  const lines = ring(axis, gauge.count).map((outward) => ({
    point: addScaled(addScaled(top, outward, gauge.radius), axis, (-radius * sine) / (1 + cosine)),
    inward: addScaled(scale(axis, -cosine), outward, -sine),
  }));
  return { top, axis, lines };
}
