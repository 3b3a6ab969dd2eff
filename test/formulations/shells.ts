import type { Sphere } from "../../core/forward/spheres/series.js";
import { sphereSurfaces, sphereTissues, spiralPoints, THREE_LAYERS } from "../../testbed/heads.js";
import { turned } from "../support/shapes.js";
import { headOf } from "./fixtures.js";

export const SCALP = spiralPoints(32, 0.1);

export const shell = (radial: number, tangential: number) => ({ kind: "shell", radial, tangential }) as const;

export const layersAt = (ratio: number) =>
  THREE_LAYERS.with(1, { ...THREE_LAYERS[1], tangential: ratio * THREE_LAYERS[1].conductivity });

/** Each sphere is turned, so that no two meshes match. */
export function unrelatedSpheres(layers: Sphere[], level: number) {
  const surfaces = sphereSurfaces(layers, level).map((surface, k) => ({
    ...surface,
    mesh: turned(surface.mesh, 0.4 * k),
  }));
  return headOf(sphereTissues(layers), surfaces);
}
