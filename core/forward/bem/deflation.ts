// The constants that the equations leave free, and the rank-one terms that fix them.
import { extent, pickPoints } from "../../geometry/bounds.js";
import { conductivityAlong } from "../../model/conductivity.js";
import { OUTSIDE, type Head } from "../../model/head.js";
import { carriesCurrent, conductorAt, connectedPieces, scalpSurface } from "./conductors.js";
import type { SystemBuilder } from "./system.js";

/**
 * The walls of enclosed air that touch no other surface. A constant on one gives no potential in the tissue around it,
 * so the symmetric formulation cannot tell what that constant is. A shell's finite elements can.
 */
export function freeCavities(head: Head): { surface: number; vertices: number[] }[] {
  const { setOf, count } = connectedPieces(head);
  const anchored = new Uint8Array(count);
  const cavities: { surface: number; vertices: number[] }[] = [];
  head.surfaces.forEach(({ triangles, outside }, surface) => {
    const isInShell = head.tissues[conductorAt(head, surface)].conductivity.kind === "shell";
    if (outside === OUTSIDE || isInShell || carriesCurrent(head, surface))
      for (const vertex of triangles) anchored[setOf[vertex]] = 1;
    else for (const vertex of triangles) cavities[setOf[vertex]] ??= { surface, vertices: [] };
  });
  setOf.forEach((piece, vertex) => cavities[piece]?.vertices.push(vertex));
  return cavities.filter((_, piece) => !anchored[piece]);
}

/** Gives the constant on some of a surface's vertices about the stiffness of the smoothest mode that is not free. */
export function deflatePotentials(
  builder: SystemBuilder,
  head: Head,
  surface: number,
  vertices: readonly number[],
  potentials: Int32Array,
): void {
  const conductivity = conductivityAlong(head.tissues[conductorAt(head, surface)].conductivity, [0, 0, 1]);
  const stiffness = (4 * conductivity * extent(pickPoints(head.vertices, vertices))) / vertices.length;
  builder.deflateConstant(
    vertices.map((vertex) => potentials[vertex]),
    stiffness,
  );
}

/** The same for equations of the second kind with an unknown to each triangle, from `first` on, on the scalp. */
export function deflatePatches(builder: SystemBuilder, head: Head, first: number, rowScale: number): void {
  const scalp = scalpSurface(head);
  const conductivity = conductivityAlong(head.tissues[conductorAt(head, scalp)].conductivity, [0, 0, 1]);
  builder.deflateConstant(
    Array.from({ length: head.surfaces[scalp].triangles.length / 3 }, (_, t) => first + t),
    (rowScale * conductivity) / 2,
  );
}
