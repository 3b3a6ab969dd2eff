// The classical formulations see a head as one medium, whose conductivity jumps at the surfaces.
import type { Affine } from "../../../geometry/affine.js";
import type { Head } from "../../../model/head.js";
import { conductorAt } from "../conductors.js";
import { mediaOf, type Medium } from "../medium.js";
import { refuseAnisotropy } from "./limits.js";

export interface Jump {
  /** The mean of the conductivities on a surface's two sides. */
  readonly mean: number;
  /** The inner one less the outer. */
  readonly drop: number;
}

export interface IsotropicHead {
  readonly map: Affine;
  readonly media: readonly (Medium | undefined)[];
  /** For each tissue; 0 for air. */
  readonly conductivities: readonly number[];
  /** For each surface. */
  readonly jumps: readonly Jump[];
}

export function jumpBetween(inner: number, outer: number): Jump {
  return { mean: (inner + outer) / 2, drop: inner - outer };
}

export function isotropicHead(head: Head, formulation: string): IsotropicHead {
  refuseAnisotropy(head, formulation);
  const media = mediaOf(head);
  const map = media[conductorAt(head, 0)]?.map;
  if (!map) throw new RangeError("Every surface must touch a conductor.");
  const conductivities = media.map((medium) => medium?.conductivity ?? 0);
  const jumps = head.surfaces.map(({ inside, outside }) =>
    jumpBetween(conductivities[inside], conductivities[outside]),
  );
  return { map, media, conductivities, jumps };
}
