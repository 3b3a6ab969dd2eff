// The adjoint double-layer formulation (equation 3.11 of Pillain's thesis): one single layer in P0 over all surfaces,
// whose density makes the current continuous. The equation is tested with dual linear functions, or plainly with P0.
//
// In its transpose the test functions are the unknown dipole layers μ. With σ̄ and Δσ the mean and the drop of the
// conductivity at each surface, σ̄ μ + Σ Δσ D μ = G holds in the mean over each triangle, and the potential in a tissue
// is (G − Σ Δσ D μ) / σ.
import type { Affine } from "../../../geometry/affine.js";
import type { Head } from "../../../model/head.js";
import { scalpSurface } from "../conductors.js";
import { deflatePatches } from "../deflation.js";
import type { Discretization } from "../formulation.js";
import type { Quadrature } from "../integrals/panels.js";
import { addPatchUnknowns, mapSurface, patchCharges, patchDipoles, surfaceMesh } from "../surface-spaces.js";
import { SystemBuilder } from "../system.js";
import { DualDipoles } from "./dual-dipoles.js";
import { isotropicHead } from "./isotropic.js";

type TestFunctions = Pick<DualDipoles, "on" | "eachMean">;

function discretize(head: Head, name: string, testWith: (firsts: number[]) => TestFunctions): Discretization {
  const { map, media, jumps } = isotropicHead(head, name);
  const builder = new SystemBuilder(false);
  const firsts = head.surfaces.map((_, surface) => addPatchUnknowns(builder, head, surface));
  const functions = testWith(firsts);
  const surfaces = jumps.map(({ mean, drop }, surface) => {
    const { mapped, dipoles } = functions.on(surface, map);
    functions.eachMean(surface, (t, unknown, term) => builder.local.add(firsts[surface] + t, unknown, mean * term));
    return {
      means: { space: patchCharges(mapped, firsts[surface]), factor: 1 },
      dipoles: { space: dipoles, factor: drop },
    };
  });
  const [means, dipoles] = [surfaces.map(({ means }) => means), surfaces.map(({ dipoles }) => dipoles)];
  builder.addInteractions(means, dipoles, 1);
  deflatePatches(builder, head, firsts[scalpSurface(head)], 1);
  const medium = { map, conductivity: 1 };
  return {
    system: builder.finish(),
    fields: media.map(
      (own) =>
        own && {
          medium: own,
          layers: dipoles.map(({ space, factor }) => ({ space, factor: -factor / own.conductivity })),
        },
    ),
    load: ({ position }) => ({ probe: { position, medium, layers: means }, directShare: () => 1 }),
  };
}

export function adjointDoubleLayer(head: Head, quadrature: Quadrature): Discretization {
  return discretize(head, "adjoint-double-layer", (firsts) => new DualDipoles(head, firsts, quadrature));
}

export function adjointDoubleLayerP0(head: Head, quadrature: Quadrature): Discretization {
  return discretize(head, "adjoint-double-layer-p0", (firsts) => ({
    on(surface: number, map: Affine) {
      const mapped = mapSurface(surfaceMesh(head, surface), map, quadrature);
      return { mapped, dipoles: patchDipoles(mapped, firsts[surface]) };
    },
    eachMean(surface, visit) {
      for (let t = 0; t < head.surfaces[surface].triangles.length / 3; t++) visit(t, firsts[surface] + t, 1);
    },
  }));
}
