// What the formulations ask of a head: where current flows, and which surfaces hang together.
import { DisjointSets } from "../../geometry/disjoint-sets.js";
import { conducts, headMesh, OUTSIDE, type Head } from "../../model/head.js";
import type { Electrode } from "../../model/sensor.js";

export function carriesCurrent(head: Head, surface: number): boolean {
  const { inside, outside } = head.surfaces[surface];
  return conducts(head.tissues[inside]) && conducts(head.tissues[outside]);
}

/** The conducting tissue beside a surface, or the inner one of two. */
export function conductorAt(head: Head, surface: number): number {
  const { inside, outside } = head.surfaces[surface];
  return conducts(head.tissues[inside]) ? inside : outside;
}

/** For each electrode, the tissue that it lies in or on. */
export function electrodeTissues(head: Head): (electrode: Electrode) => number {
  const { surfaceOf } = headMesh(head);
  return ({ contact }) => (contact.kind === "volume" ? contact.tissue : conductorAt(head, surfaceOf[contact.triangle]));
}

/** The largest of the surfaces that face the outside. */
export function scalpSurface({ surfaces }: Head): number {
  const sizes = surfaces.map(({ outside, triangles }) => (outside === OUTSIDE ? triangles.length : 0));
  return sizes.indexOf(Math.max(...sizes));
}

/** For each vertex, the number of the connected piece of the surfaces that it lies on. */
export function connectedPieces(head: Head): { setOf: Int32Array; count: number } {
  const sets = new DisjointSets(head.vertices.length / 3);
  for (const { triangles } of head.surfaces)
    triangles.forEach((vertex, k) => sets.join(vertex, triangles[k - (k % 3)]));
  return sets.numbered();
}
