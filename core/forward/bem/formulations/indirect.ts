// The anisotropic indirect formulation (chapter 2 of Pillain's thesis). Each tissue's potential is a single layer on its
// own boundary, in P0. The continuity of potential is tested with P0, and that of current with dual linear functions.
//
// This is that system's transpose, so the test functions are the unknowns: charges q and dipole layers μ. In a tissue of
// conductivity m, with e = ±1 for each surface's orientation, they make the potential
//   b = −e · D μ + e · S q / m.
// Each P0 density gives one equation: the mean of b, and of the electrode's G/m, is 0 just outside its triangle.
// The two equations of a triangle are combined so that the diagonal is strong. Their difference goes with q, and their
// sum, weighted by m and by the triangle's size, with μ.
import { areaVector, triangleCount } from "../../../geometry/mesh.js";
import { norm } from "../../../geometry/vector.js";
import { median } from "../../../math/statistics.js";
import type { Head } from "../../../model/head.js";
import { carriesCurrent, electrodeTissues, scalpSurface } from "../conductors.js";
import { deflatePatches } from "../deflation.js";
import type { Discretization } from "../formulation.js";
import type { Quadrature } from "../integrals/panels.js";
import { mediaOf } from "../medium.js";
import { chargeSpace, type Layer } from "../space.js";
import { addPatchUnknowns, boundaryOf, patchCharges, perSurfaceAndMap, surfaceMesh } from "../surface-spaces.js";
import { SystemBuilder } from "../system.js";
import { DualDipoles } from "./dual-dipoles.js";
import { refuseShellsAndFibers } from "./limits.js";

function triangleSizes(head: Head, surface: number): number[] {
  const mesh = surfaceMesh(head, surface);
  return Array.from({ length: triangleCount(mesh) }, (_, t) => Math.sqrt(norm(areaVector(mesh, t))));
}

export function indirect(head: Head, quadrature: Quadrature): Discretization {
  refuseShellsAndFibers(head, "indirect");
  const builder = new SystemBuilder(false);
  const media = mediaOf(head);
  const firstDipoles = head.surfaces.map((_, surface) => addPatchUnknowns(builder, head, surface));
  const firstCharges = head.surfaces.map((_, surface) =>
    carriesCurrent(head, surface) ? addPatchUnknowns(builder, head, surface) : undefined,
  );
  const sizes = head.surfaces.map((_, surface) => triangleSizes(head, surface));
  const dual = new DualDipoles(head, firstDipoles, quadrature);
  const spacesOn = perSurfaceAndMap((surface, map) => {
    const { mapped, dipoles } = dual.on(surface, map);
    const first = firstCharges[surface];
    const sized = sizes[surface].map((value, panel) => ({ unknown: firstDipoles[surface] + panel, panel, value }));
    return {
      dipoles,
      sums: chargeSpace(mapped.panels, sized),
      charges: first === undefined ? undefined : patchCharges(mapped, first),
    };
  });

  const tissues = media.map((medium, tissue) => {
    if (!medium) return undefined;
    const m = medium.conductivity;
    const [layers, tests]: Layer[][] = [[], []];
    for (const { surface, sign } of boundaryOf(head, tissue)) {
      const { dipoles, sums, charges } = spacesOn(surface, medium.map);
      layers.push({ space: dipoles, factor: -sign });
      tests.push({ space: sums, factor: -m });
      if (!charges) continue;
      layers.push({ space: charges, factor: sign / m });
      tests.push({ space: charges, factor: -sign });
    }
    builder.addInteractions(tests, layers, 1);
    const probes = tests.map(({ space, factor }) => ({ space, factor: -factor / m }));
    return { field: { medium, layers }, probe: { medium, layers: probes } };
  });

  // The jump of D, −μ/2 on either side, is left in the sums alone.
  head.surfaces.forEach(({ inside, outside }, surface) => {
    const mean = ((media[inside]?.conductivity ?? 0) + (media[outside]?.conductivity ?? 0)) / 2;
    dual.eachMean(surface, (t, unknown, term) =>
      builder.local.add(firstDipoles[surface] + t, unknown, mean * sizes[surface][t] * term),
    );
  });
  const scalp = scalpSurface(head);
  deflatePatches(builder, head, firstDipoles[scalp], median(sizes[scalp]));

  const tissueOf = electrodeTissues(head);
  return {
    system: builder.finish(),
    fields: tissues.map((tissue) => tissue?.field),
    load(electrode) {
      const own = tissueOf(electrode);
      const probe = tissues[own]?.probe;
      return {
        probe: probe && { ...probe, position: electrode.position },
        directShare: (other) => Number(other === own),
      };
    },
  };
}
