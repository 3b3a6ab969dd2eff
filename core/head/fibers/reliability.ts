import { TriangleTree } from "../../geometry/triangle-tree.js";
import { dot, pointAt, subtract, type Vec3 } from "../../geometry/vector.js";
import { grouped } from "../../math/groups.js";
import { conductivityAlong } from "../../model/conductivity.js";
import type { Head } from "../../model/head.js";
import { segmentOf } from "./lay.js";
import { segmentLength } from "./polyline.js";

/** The error of a source at the wall of a wire that conducts far better than its host. */
const AT_THE_WALL = 0.3;
/** In sizes. Beyond this the error is under a thousandth. */
const REACH = 8;

interface Segment {
  readonly ends: readonly [Vec3, Vec3];
  readonly axis: Vec3;
  /** Its radius, or half its length if that is more. */
  readonly size: number;
  /** Its share of all conductance along it within that size. */
  readonly strength: number;
}

function segmentsOf({ fibers = [], tissues: hosts }: Head): Segment[] {
  return fibers.flatMap(({ points, radii, conductances, tissues }) =>
    Array.from(tissues, (tissue, k): Segment => {
      const { axis } = segmentOf(points, k);
      const size = Math.max(radii[k], segmentLength(points, k) / 2);
      const host = conductivityAlong(hosts[tissue].conductivity, axis) * Math.PI * size ** 2;
      const strength = conductances[k] / (conductances[k] + host);
      return { ends: [pointAt(points, k), pointAt(points, k + 1)], axis, size, strength };
    }),
  );
}

function errorOfNearest(segments: readonly Segment[]): (position: Vec3) => number {
  // A triangle with two corners in one place is a segment.
  const tree = new TriangleTree({
    vertices: Float64Array.from(segments.flatMap(({ ends }) => ends.flat())),
    triangles: new Uint32Array(3 * segments.length).map((_, i) => 2 * Math.floor(i / 3) + Math.min(1, i % 3)),
  });
  const reach = REACH * segments.reduce((most, { size }) => Math.max(most, size), 0);
  return (position) => {
    if (tree.distance(...position, reach) > 0.999 * reach) return 0;
    const { triangle, distance, position: foot } = tree.nearest(position);
    const { axis, size, strength } = segments[triangle];
    const beyondEnd = Math.abs(dot(subtract(position, foot), axis));
    const offAxis = Math.sqrt(Math.max(0, distance ** 2 - beyondEnd ** 2));
    const gap = Math.hypot(beyondEnd, Math.max(0, offAxis - size));
    return AT_THE_WALL * strength * (size / (size + gap)) ** 3;
  };
}

/**
 * Estimates the error that the wire model leaves in a source's leadfield. A wire has one current across its section
 * and an even leak along each segment. Close by, the source sees what that leaves out, which fades as the cube.
 */
export function wireErrorEstimator(head: Head): (position: Vec3) => number {
  // A weak wire must not hide a strong one behind it, so each class of strength has its own nearest.
  const classes = grouped(segmentsOf(head), ({ strength }) =>
    Math.max(-3, Math.floor(Math.log(strength) / Math.log(3))),
  );
  const estimators = [...classes.values()].map(errorOfNearest);
  return (position) => estimators.reduce((most, estimate) => Math.max(most, estimate(position)), 0);
}
