import { nextSide, vertexDistance } from "../geometry/edges.js";
import type { SurfacePoint } from "../geometry/triangle-tree.js";
import type { Head } from "./head.js";
import { locatorOf } from "./locate.js";

/** A source is flagged when its leadfield may be off by more than this share. */
export const FLAG_LEVEL = 0.025;

export function isFlagged(expectedError: number): boolean {
  return expectedError > FLAG_LEVEL;
}

/** Estimates the relative error of a source's leadfield from the nearest point of the head's surfaces. */
export function errorEstimator(head: Head): (nearest: SurfacePoint, tissue: number) => number {
  const { vertices, triangles } = locatorOf(head).mesh;
  return ({ triangle, distance }) => {
    let edge = 0;
    for (let side = 3 * triangle; side < 3 * triangle + 3; side++)
      edge += vertexDistance(vertices, triangles[side], triangles[nextSide(side)]) / 3;
    return Math.min(1, (0.015 * edge) / distance);
  };
}
