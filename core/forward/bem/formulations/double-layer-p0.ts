// The plain double-layer formulation (equation 3.14 of Pillain's thesis): the potential V is constant on each triangle,
// and σ̄ V + Σ Δσ D V = G holds in the mean over each, σ̄ and Δσ being the mean and the drop of the conductivity there.
// In its transpose the unknowns are the triangles' charges, and their single layer is the potential in every tissue.
import type { Head } from "../../../model/head.js";
import { scalpSurface } from "../conductors.js";
import { deflatePatches } from "../deflation.js";
import type { Discretization } from "../formulation.js";
import type { Quadrature } from "../integrals/panels.js";
import { addPatchUnknowns, mapSurface, patchCharges, patchDipoles, surfaceMesh } from "../surface-spaces.js";
import { SystemBuilder } from "../system.js";
import { isotropicHead } from "./isotropic.js";

export function doubleLayerP0(head: Head, quadrature: Quadrature): Discretization {
  const { map, media, conductivities, jumps } = isotropicHead(head, "double-layer-p0");
  const builder = new SystemBuilder(false);
  // The unknowns have the numbers of the head's triangles.
  const surfaces = jumps.map(({ mean, drop }, surface) => {
    const first = addPatchUnknowns(builder, head, surface);
    for (let unknown = first; unknown < builder.size; unknown++) builder.local.add(unknown, unknown, mean);
    const mapped = mapSurface(surfaceMesh(head, surface), map, quadrature);
    return {
      first,
      charges: { space: patchCharges(mapped, first), factor: 1 },
      dipoles: { space: patchDipoles(mapped, first), factor: drop },
    };
  });
  const [charges, dipoles] = [surfaces.map(({ charges }) => charges), surfaces.map(({ dipoles }) => dipoles)];
  builder.addInteractions(dipoles, charges, 1);
  deflatePatches(builder, head, surfaces[scalpSurface(head)].first, 1);
  const probes = conductivities.map((own) => dipoles.map(({ space, factor }) => ({ space, factor: -factor / own })));
  return {
    system: builder.finish(),
    fields: media.map((medium) => medium && { medium, layers: charges }),
    load({ contact, position }) {
      if (contact.kind === "surface") return { entries: [{ row: contact.triangle, value: 1 }] };
      const conductivity = conductivities[contact.tissue];
      return {
        probe: { position, medium: { map, conductivity }, layers: probes[contact.tissue] },
        directShare: (tissue) => conductivities[tissue] / conductivity,
      };
    },
  };
}
