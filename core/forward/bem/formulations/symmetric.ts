// The symmetric formulation (Kybic et al., IEEE Trans. Med. Imaging 24, 2005), assembled one tissue at a time.
// The unknowns are the potential at each vertex, and the total current through each triangle between two conductors.
// In a tissue of conductivity m, with e = ±1 for each surface's orientation, they make the potential
//   b = −e · D φ + e · S ψ / m,
// to which a fibre's leaks add theirs. The tissue's share of the matrix is −m · ⟨b, G b⟩, that is [m·N, Dᵀ; D, −S/m].
// The identity terms, e/2 times the mass matrix beside D, cancel between neighbours unless one of them is a shell.
import { triangleOf } from "../../../geometry/edges.js";
import { areaVector, centroid } from "../../../geometry/mesh.js";
import { addScaled, norm, pointAt, subtract, type Vec3 } from "../../../geometry/vector.js";
import { headMesh, type Head } from "../../../model/head.js";
import { carriesCurrent, conductorAt, scalpSurface } from "../conductors.js";
import { deflatePotentials, freeCavities } from "../deflation.js";
import type { CauchyUnknowns, Discretization, Load } from "../formulation.js";
import type { Quadrature } from "../integrals/panels.js";
import { mediaOf, type Medium } from "../medium.js";
import type { Layer } from "../space.js";
import {
  addPatchUnknowns,
  boundaryOf,
  hatDipoles,
  mapSurface,
  patchCharges,
  perSurfaceAndMap,
  surfaceMesh,
} from "../surface-spaces.js";
import { SystemBuilder } from "../system.js";
import { addWires } from "../wires/wires.js";
import { cannotModel } from "./limits.js";
import { addShell, type Shell } from "./shell/shell.js";

function addCauchyUnknowns(
  builder: SystemBuilder,
  head: Head,
  media: readonly (Medium | undefined)[],
): Omit<CauchyUnknowns, "blocks"> {
  const potentials = new Int32Array(head.vertices.length / 3).fill(-1);
  const currents = head.surfaces.map(({ triangles, inside, outside }, surface) => {
    for (const vertex of triangles)
      if (potentials[vertex] < 0) potentials[vertex] = builder.addUnknown(pointAt(head.vertices, vertex));
    // Between two shells the potential is all that is shared.
    if (!carriesCurrent(head, surface) || !(media[inside] || media[outside])) return undefined;
    const first = addPatchUnknowns(builder, head, surface);
    if (media[inside] && media[outside]) return first;
    const half = media[inside] ? 0.5 : -0.5;
    triangles.forEach((vertex, corner) => {
      builder.local.add(first + triangleOf(corner), potentials[vertex], half / 3);
      builder.local.add(potentials[vertex], first + triangleOf(corner), half / 3);
    });
    return first;
  });
  return { potentials, currents };
}

function addShells(builder: SystemBuilder, head: Head, potentials: Int32Array): (Shell | undefined)[] {
  return head.tissues.map(({ name, conductivity }, tissue) => {
    if (conductivity.kind !== "shell") return undefined;
    if (head.fibers?.some(({ tissues }) => tissues.includes(tissue))) {
      const what = `fibres in "${name}", which has a radial and a tangential conductivity`;
      throw cannotModel("symmetric", what, "Cut the fibres short of it, or give it one conductivity.");
    }
    return addShell(builder, head, tissue, conductivity, potentials);
  });
}

function electrodeLoads(
  head: Head,
  potentials: Int32Array,
  fields: Discretization["fields"],
  shells: readonly (Shell | undefined)[],
  floating: Set<number>,
): Discretization["load"] {
  const mesh = headMesh(head);
  const within = (tissue: number, position: Vec3): Load => {
    const field = fields[tissue];
    if (field) return { probe: { position, ...field }, directShare: (other) => Number(other === tissue) };
    return { entries: shells[tissue]?.potentialAt(position) };
  };
  return ({ contact, position }) => {
    if (contact.kind === "volume") return within(contact.tissue, position);
    const { triangle, weights } = contact;
    if (!floating.has(mesh.triangles[3 * triangle])) {
      return { entries: weights.map((value, k) => ({ row: potentials[mesh.triangles[3 * triangle + k]], value })) };
    }
    // The unknowns on a free cavity are off by a constant, so the potential is read just inside the tissue.
    const surface = mesh.surfaceOf[triangle];
    const [tissue, area] = [conductorAt(head, surface), areaVector(mesh, triangle)];
    const depth = (tissue === head.surfaces[surface].inside ? -0.01 : 0.01) / Math.sqrt(norm(area));
    return within(
      tissue,
      addScaled(addScaled(position, subtract(centroid(mesh, triangle), position), 0.03), area, depth),
    );
  };
}

export function symmetric(head: Head, quadrature: Quadrature): Discretization {
  const builder = new SystemBuilder(true);
  const media = mediaOf(head);
  const { potentials, currents } = addCauchyUnknowns(builder, head, media);
  const shells = addShells(builder, head, potentials);
  const wires = addWires(builder, head, media, quadrature);
  const spacesOn = perSurfaceAndMap((surface, map) => {
    const mapped = mapSurface(surfaceMesh(head, surface), map, quadrature);
    const first = currents[surface];
    return {
      hats: hatDipoles(
        mapped,
        head.surfaces[surface].triangles.map((vertex) => potentials[vertex]),
      ),
      patches: first === undefined ? undefined : patchCharges(mapped, first),
    };
  });

  const fields = media.map((medium, tissue) => {
    if (!medium) return undefined;
    const layers: Layer[] = [];
    for (const { surface, sign } of boundaryOf(head, tissue)) {
      const { hats, patches } = spacesOn(surface, medium.map);
      layers.push({ space: hats, factor: -sign });
      if (patches) layers.push({ space: patches, factor: sign / medium.conductivity });
    }
    const leaks = wires.leaks[tissue];
    if (leaks) layers.push({ space: leaks, factor: 1 / medium.conductivity });
    builder.addInteractions(layers, layers, -medium.conductivity);
    return { medium, layers };
  });

  const scalp = scalpSurface(head);
  const cavities = freeCavities(head);
  deflatePotentials(builder, head, scalp, [...new Set(head.surfaces[scalp].triangles)], potentials);
  for (const { surface, vertices } of cavities) deflatePotentials(builder, head, surface, vertices, potentials);
  return {
    system: builder.finish(),
    fields,
    load: electrodeLoads(head, potentials, fields, shells, new Set(cavities.flatMap(({ vertices }) => vertices))),
    cauchyUnknowns: {
      potentials,
      currents,
      blocks: [...wires.fibers, ...shells.flatMap((shell) => shell?.blocks ?? [])],
    },
  };
}
