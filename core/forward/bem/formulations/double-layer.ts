// The double-layer formulation as MNE has it: linear collocation, and the isolated-skull approach (Hämäläinen and Sarvas,
// IEEE Trans. Biomed. Eng. 36, 1989). With σ̄ and Δσ the mean and the drop of the conductivity at each surface,
//   σ̄ V + Σ Δσ D V = G.
// Little of the potential passes the skull, so its errors inside would swamp it. For a source inside, V = U + W, where U
// solves the same equation with air in place of the skull. With β the ratio of the conductivities at the skull's inner
// surface, and σ̄′ the means of the isolated problem,
//   σ̄ W + Σ Δσ D W = β (G − σ̄′ U − Σ′ Δσ D U) − σ_skull U / 2,
// where Σ′ leaves that surface out, and the last term is on that surface alone.
//
// Both are one block-triangular system. In its transpose the unknowns are point charges at the vertices.
import { headMesh, type Head } from "../../../model/head.js";
import type { Discretization, Load } from "../formulation.js";
import type { Quadrature } from "../integrals/panels.js";
import type { Layer } from "../space.js";
import { surfaceMesh } from "../surface-spaces.js";
import { SystemBuilder } from "../system.js";
import { CollocatedSurface, type Nodal } from "./collocation.js";
import { isolate, refuseJunctions } from "./isolation.js";
import { isotropicHead, jumpBetween, type Jump } from "./isotropic.js";

const NAME = "double-layer";

/** U or W on one surface, with its equations there, which are divided by σ̄. */
interface Part extends Nodal, Jump {
  readonly surface: number;
  readonly collocated: CollocatedSurface;
}

function addIdentity(builder: SystemBuilder, equations: Part, potential: Part, factor: number): void {
  potential.unknowns.forEach((row, v) => builder.local.add(row, equations.unknowns[v], factor / equations.mean));
}

/** Adds factor · Σ Δσ D of these potentials to these equations. */
function addDoubleLayers(builder: SystemBuilder, equations: Part[], potentials: Part[], factor: number): void {
  builder.addInteractions(dipolesOf(potentials, factor), chargesOf(equations, 1), 1);
  for (const { surface, collocated, unknowns, drop } of potentials) {
    const own = equations.find((part) => part.surface === surface);
    if (!own) continue;
    for (const { vertex, other, value } of collocated.corrections)
      builder.local.add(unknowns[other], own.unknowns[vertex], (factor * drop * value) / own.mean);
  }
}

function dipolesOf(parts: readonly Part[], factor: number): Layer[] {
  return parts.map(({ hats, drop }) => ({ space: hats, factor: factor * drop }));
}

function chargesOf(parts: readonly Part[], factor: number): Layer[] {
  return parts.map(({ samples, mean }) => ({ space: samples, factor: factor / mean }));
}

function addEquations(builder: SystemBuilder, parts: Part[]): void {
  for (const part of parts) addIdentity(builder, part, part, part.mean);
  addDoubleLayers(builder, parts, parts, 1);
  const all = parts.flatMap(({ unknowns }) => unknowns);
  if (all.length > 0) builder.deflateConstant(all, 1);
}

export function doubleLayer(head: Head, quadrature: Quadrature): Discretization {
  const { map, media, conductivities, jumps } = isotropicHead(head, NAME);
  refuseJunctions(head, NAME);
  const isolated = isolate(head, conductivities, NAME);
  const isInside = (tissue: number): boolean => isolated?.tissues.has(tissue) ?? false;
  const builder = new SystemBuilder(false);
  const whole = jumps.map((jump, surface): Part => {
    const collocated = new CollocatedSurface(surfaceMesh(head, surface), map, quadrature);
    return { surface, collocated, ...jump, ...collocated.addPotential(builder) };
  });
  const inner = whole.flatMap((part): Part[] => {
    const { inside, outside } = head.surfaces[part.surface];
    const isBoundary = part.surface === isolated?.boundary;
    if (!isBoundary && !(isInside(inside) && isInside(outside))) return [];
    const jump = isBoundary ? jumpBetween(conductivities[inside], 0) : jumps[part.surface];
    return [{ ...part, ...jump, ...part.collocated.addPotential(builder) }];
  });
  addEquations(builder, whole);
  addEquations(builder, inner);

  const skull = isolated && head.surfaces[isolated.boundary];
  const ratio = skull ? conductivities[skull.outside] / conductivities[skull.inside] : 1;
  const enclosed = inner.filter(({ surface }) => surface !== isolated?.boundary);
  addDoubleLayers(builder, whole, enclosed, ratio);
  // On the skull's inner surface the two terms in U are equal.
  for (const part of inner)
    addIdentity(builder, whole[part.surface], part, (enclosed.includes(part) ? 1 : 2) * ratio * part.mean);

  // In a tissue, σ V = G − Σ Δσ D V. Outside the skull's inner surface, W has the right-hand side above in place of G.
  const probes = conductivities.map((own, tissue) => [
    ...dipolesOf(whole, -1 / own),
    ...(isInside(tissue)
      ? inner.map(({ hats, surface }) => ({ space: hats, factor: -jumps[surface].drop / own }))
      : dipolesOf(enclosed, -ratio / own)),
  ]);
  const { surfaceOf } = headMesh(head);
  return {
    system: builder.finish(),
    fields: media.map(
      (medium, tissue) =>
        medium && {
          medium,
          layers: isInside(tissue) ? [...chargesOf(whole, ratio), ...chargesOf(inner, 1)] : chargesOf(whole, 1),
        },
    ),
    load({ contact, position }): Load {
      if (contact.kind === "volume") {
        const conductivity = conductivities[contact.tissue];
        const passed = (tissue: number): number => (isInside(tissue) && !isInside(contact.tissue) ? ratio : 1);
        return {
          probe: { position, medium: { map, conductivity }, layers: probes[contact.tissue] },
          directShare: (tissue) => (passed(tissue) * conductivities[tissue]) / conductivity,
        };
      }
      const surface = surfaceOf[contact.triangle];
      const corner = 3 * (contact.triangle - surfaceOf.indexOf(surface));
      const parts = [...whole, ...inner].filter((part) => part.surface === surface);
      return {
        entries: parts.flatMap(({ unknownAt }) =>
          contact.weights.map((value, k) => ({ row: unknownAt[corner + k], value })),
        ),
      };
    },
  };
}
