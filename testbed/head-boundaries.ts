import { icosphere } from "../core/geometry/icosphere.js";
import type { Mesh } from "../core/geometry/mesh.js";
import { TriangleTree } from "../core/geometry/triangle-tree.js";
import { addScaled, pointAt, type Vec3 } from "../core/geometry/vector.js";
import { nearestSampler } from "../core/model/sampler.js";
import type { Volume } from "../core/model/volume.js";

/** From the sample subject's surface RAS to the scanner RAS of its T1, in metres. */
export const SAMPLE_CENTRE: Vec3 = [-0.00527, 0.00904, -0.02729];
const MNI_CENTRE: Vec3 = [0, -0.018, 0];
const STEP = 0.0001;

/**
 * Points of the inner skull, the outer skull and the scalp above MNI z = 0, read from Colin27's six-tissue labels along
 * rays, with none of the mesher's code.
 */
export function colinBoundaries(labels: Volume): Vec3[][] {
  const labelAt = nearestSampler(labels);
  const { vertices } = icosphere(4);
  const boundaries: Vec3[][] = [[], [], []];
  for (let v = 0; v < vertices.length / 3; v++) {
    const ray = pointAt(vertices, v);
    if (ray[2] < 0) continue;
    const met = Array.from({ length: 0.13 / STEP }, (_, i) => labelAt(addScaled(MNI_CENTRE, ray, i * STEP)));
    const lasts = [[3, 4, 5], [2], [1]].map((wanted) => met.findLastIndex((label) => wanted.includes(label)));
    lasts.forEach((last, i) => boundaries[i].push(addScaled(MNI_CENTRE, ray, (last + 0.5) * STEP)));
  }
  return boundaries;
}

/** From each point to a closed mesh, in mm: positive where the mesh lies beyond the point. */
export function missesInMm(points: readonly Vec3[], mesh: Mesh): number[] {
  const tree = new TriangleTree(mesh);
  return points.map((point) => (tree.contains(point) ? 1e3 : -1e3) * tree.distance(...point));
}
