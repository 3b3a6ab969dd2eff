import { nextSide, vertexDistance } from "../../geometry/edges.js";
import type { SurfacePoint } from "../../geometry/triangle-tree.js";
import type { Head } from "../../model/head.js";
import { SAME_POINT } from "../limits.js";
import { isScalp, locatorOf } from "../locate.js";

/** A source is flagged when its leadfield may be off by more than this share. */
export const FLAG_LEVEL = 0.025;

export function isFlagged(expectedError: number): boolean {
  return expectedError > FLAG_LEVEL;
}

/**
 * The relative error at `depth` edge lengths from a surface whose edges are `coarseness` times the head's size.
 * By reciprocity it is the error in the gradient of an electrode's field: first order in the edge at the surface, and
 * fading with depth. The constants are fitted to the 95th percentile of errors; `bench/reliability.ts` tests them.
 */
function underSkull(coarseness: number, depth: number): number {
  return (0.42 * coarseness) / (depth + 0.2);
}

/** Next to the scalp no skull has spread the electrodes' point loads, and finer triangles make them no smoother. */
function underScalp(depth: number): number {
  return 0.15 / (depth * depth + 0.08);
}

/** Past this many edge lengths the error stops falling, as that of the mesh as a whole takes over. */
const DEEP = 2.2;

/** Estimates the relative error of a source's leadfield from the nearest point of the head's surfaces. */
export function errorEstimator(head: Head): (nearest: SurfacePoint) => number {
  const locator = locatorOf(head);
  const { vertices, triangles, surfaceOf } = locator.mesh;
  const edges = new Float64Array(surfaceOf.length);
  for (let side = 0; side < triangles.length; side++)
    edges[Math.floor(side / 3)] += vertexDistance(vertices, triangles[side], triangles[nextSide(side)]) / 3;
  // Weighted by area, so that a finely meshed detail does not hide a coarse head.
  const typicalEdge = edges.reduce((sum, edge) => sum + edge ** 3, 0) / edges.reduce((sum, edge) => sum + edge ** 2, 0);
  const floor = underSkull(typicalEdge / locator.size, DEEP);
  return ({ triangle, distance }) => {
    if (distance <= SAME_POINT * locator.size) return 1;
    const depth = distance / edges[triangle];
    const exposed = isScalp(locator.surfaceOf(triangle)) ? underScalp(depth) : 0;
    return Math.max(floor, exposed, underSkull(edges[triangle] / locator.size, depth));
  };
}
