import { transformPoints, type Affine } from "../../geometry/affine.js";
import { centroid, triangleCount, type Mesh } from "../../geometry/mesh.js";
import type { Vec3 } from "../../geometry/vector.js";
import type { Head } from "../../model/head.js";
import { trianglePanels, type Panels, type Quadrature } from "./integrals/panels.js";
import { chargeSpace, dipoleSpace, type Space } from "./space.js";
import type { SystemBuilder } from "./system.js";

/** One surface as one medium sees it. */
export interface MappedSurface {
  readonly mesh: Mesh;
  readonly panels: Panels;
}

/** Makes something once for each surface and map, so that isotropic neighbours share it, and with it their integrals. */
export function perSurfaceAndMap<T>(make: (surface: number, map: Affine) => T): (surface: number, map: Affine) => T {
  const made = new Map<Affine, T[]>();
  return (surface, map) => (made.getOrInsert(map, [])[surface] ??= make(surface, map));
}

/** Only the vertices that the triangles use are mapped, as a head may have thousands of small patches. */
export function mapSurface(
  { vertices, triangles }: Mesh,
  map: Affine,
  quadrature: Quadrature,
  adjust = (mapped: Mesh): Mesh => mapped,
): MappedSurface {
  const own = new Float64Array(3 * triangles.length);
  for (let i = 0; i < own.length; i++) own[i] = vertices[3 * triangles[Math.floor(i / 3)] + (i % 3)];
  const mesh = adjust({ vertices: transformPoints(map, own), triangles: triangles.map((_, i) => i) });
  return { mesh, panels: trianglePanels(mesh, quadrature) };
}

export function surfaceMesh(head: Head, surface: number): Mesh {
  return { vertices: head.vertices, triangles: head.surfaces[surface].triangles };
}

/** The surfaces around a tissue, each with +1 where its normals point out of the tissue, and else −1. */
export function boundaryOf(head: Head, tissue: number): { surface: number; sign: number }[] {
  return head.surfaces.flatMap(({ inside, outside }, surface) =>
    inside === tissue ? [{ surface, sign: 1 }] : outside === tissue ? [{ surface, sign: -1 }] : [],
  );
}

/** P0: a unit of charge spread over each triangle. Their unknowns follow each other from `first` on. */
export function patchCharges({ mesh, panels }: MappedSurface, first: number): Space {
  return chargeSpace(
    panels,
    Array.from({ length: triangleCount(mesh) }, (_, panel) => ({ unknown: first + panel, panel, value: 1 })),
  );
}

const AT_CORNER: readonly Vec3[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]; // prettier-ignore

/** P1: a dipole layer that is 1 at one vertex. `unknownAt` has the unknown of each corner of each triangle. */
export function hatDipoles({ mesh, panels }: MappedSurface, unknownAt: ArrayLike<number>): Space {
  return dipoleSpace(
    panels,
    mesh,
    Array.from(unknownAt, (unknown, k) => ({ unknown, panel: Math.floor(k / 3), value: AT_CORNER[k % 3] })),
  );
}

/** P0: a dipole layer that is 1 on one triangle. Their unknowns follow each other from `first` on. */
export function patchDipoles({ mesh, panels }: MappedSurface, first: number): Space {
  const value: Vec3 = [1, 1, 1];
  const pieces = Array.from({ length: triangleCount(mesh) }, (_, panel) => ({ unknown: first + panel, panel, value }));
  return dipoleSpace(panels, mesh, pieces, "loops");
}

/** Adds an unknown for each triangle of a surface, and returns the first. */
export function addPatchUnknowns(builder: SystemBuilder, head: Head, surface: number): number {
  const [first, mesh] = [builder.size, surfaceMesh(head, surface)];
  for (let t = 0; t < triangleCount(mesh); t++) builder.addUnknown(centroid(mesh, t));
  return first;
}
