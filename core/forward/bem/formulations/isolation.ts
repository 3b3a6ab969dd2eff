// Which part of a head the isolated-skull approach solves by itself, and the heads that collocation cannot model.
import { signedVolume } from "../../../geometry/mesh.js";
import { OUTSIDE, type Head } from "../../../model/head.js";
import { connectedPieces } from "../conductors.js";
import { boundaryOf, surfaceMesh } from "../surface-spaces.js";
import { cannotModel, USE_GENERAL } from "./limits.js";

/** A skull conducts at most this share of what it encloses. MNE has the same limit. */
const POOR_CONDUCTOR = 0.1;

export interface Isolated {
  /** The skull's inner surface. */
  readonly boundary: number;
  /** What it encloses. */
  readonly tissues: ReadonlySet<number>;
}

/** A vertex can have the solid angle of one closed surface only. */
export function refuseJunctions(head: Head, formulation: string): void {
  const surfaceAt = new Int32Array(head.vertices.length / 3).fill(-1);
  head.surfaces.forEach(({ name, triangles }, surface) => {
    const shared = triangles.find((vertex) => surfaceAt[vertex] >= 0);
    if (shared !== undefined) {
      const other = head.surfaces[surfaceAt[shared]].name;
      throw cannotModel(formulation, `the junction where "${other}" meets "${name}"`, USE_GENERAL);
    }
    for (const vertex of triangles) surfaceAt[vertex] = surface;
  });
}

/** The largest surface that has a much poorer conductor around it, if there is any. */
export function isolate(head: Head, conductivities: readonly number[], formulation: string): Isolated | undefined {
  const volumes = head.surfaces.map(({ inside, outside }, surface) => {
    const isSkull = conductivities[outside] > 0 && conductivities[outside] <= POOR_CONDUCTOR * conductivities[inside];
    return isSkull ? signedVolume(surfaceMesh(head, surface)) : 0;
  });
  if (Math.max(...volumes) <= 0) return undefined;
  const boundary = volumes.indexOf(Math.max(...volumes));
  const { name, inside, triangles } = head.surfaces[boundary];
  const tissues = new Set([inside]);
  for (const tissue of tissues) {
    if (conductivities[tissue] === 0) continue;
    for (const { surface } of boundaryOf(head, tissue))
      if (surface !== boundary) tissues.add(head.surfaces[surface].inside).add(head.surfaces[surface].outside);
  }
  const { setOf } = connectedPieces(head);
  if (tissues.has(OUTSIDE) || triangles.some((vertex) => setOf[vertex] !== setOf[triangles[0]]))
    throw cannotModel(
      formulation,
      `"${name}", which does not cut the head into one inside and one outside`,
      USE_GENERAL,
    );
  return { boundary, tissues };
}
