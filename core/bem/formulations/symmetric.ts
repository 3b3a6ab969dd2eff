// The symmetric formulation (Kybic et al., IEEE Trans. Med. Imaging 24, 2005), assembled one tissue at a time.
// The unknowns are the potential at each vertex, and the total current through each triangle between two conductors.
// In a tissue of conductivity m, with e = ±1 for each surface's orientation, they make the potential
//   b = −e · D φ + e · S ψ / m,
// to which a fibre's leaks add theirs. The tissue's share of the matrix is −m · ⟨b, G b⟩, that is [m·N, Dᵀ; D, −S/m].
// The identity terms cancel between neighbours.
import { areaVector, centroid, triangleCount } from "../../geometry/mesh.js";
import { addScaled, norm, pointAt, subtract } from "../../geometry/vector.js";
import { InputError } from "../../errors.js";
import { headMesh, type Head } from "../../head/head.js";
import type { Electrode } from "../../head/model.js";
import { carriesCurrent, conductorAt, freeCavities, pinPotentials, scalpSurface } from "../constants.js";
import type { Discretization, Load } from "../formulation.js";
import { mediaOf } from "../medium.js";
import type { Quadrature } from "../panels.js";
import type { Layer } from "../space.js";
import { boundaryOf, hatDipoles, mapSurface, patchCharges, perSurfaceAndMap, surfaceMesh } from "../surface-spaces.js";
import { SystemBuilder } from "../system.js";
import { addWires } from "../wires.js";

function addTraces(builder: SystemBuilder, head: Head): { potentials: Int32Array; currents: (number | undefined)[] } {
  const potentials = new Int32Array(head.vertices.length / 3).fill(-1);
  const currents = head.surfaces.map(({ triangles }, surface) => {
    for (const vertex of triangles)
      if (potentials[vertex] < 0) potentials[vertex] = builder.addUnknown(pointAt(head.vertices, vertex));
    if (!carriesCurrent(head, surface)) return undefined;
    const [first, mesh] = [builder.size, surfaceMesh(head, surface)];
    for (let t = 0; t < triangleCount(mesh); t++) builder.addUnknown(centroid(mesh, t));
    return first;
  });
  return { potentials, currents };
}

function electrodeLoads(
  head: Head,
  potentials: Int32Array,
  fields: Discretization["fields"],
  floating: Set<number>,
): Discretization["load"] {
  const mesh = headMesh(head);
  const within = (tissue: number, position: Electrode["position"], name: string): Load => {
    const field = fields[tissue];
    if (field) return { probe: { position, ...field }, reaches: (other) => Number(other === tissue) };
    const cause = `The electrode "${name}" lies inside "${head.tissues[tissue].name}", which has a radial and a tangential conductivity.`;
    throw new InputError({
      file: "electrodes",
      cause,
      remedy: "Move it out, or give the tissue one conductivity.",
      position,
    });
  };
  return ({ contact, position, name }) => {
    if (contact.kind === "volume") return within(contact.tissue, position, name);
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
      name,
    );
  };
}

export function symmetric(head: Head, quadrature: Quadrature): Discretization {
  const builder = new SystemBuilder(true);
  const media = mediaOf(head);
  const { potentials, currents } = addTraces(builder, head);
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
  pinPotentials(builder, head, scalp, [...new Set(head.surfaces[scalp].triangles)], potentials);
  for (const { surface, vertices } of cavities) pinPotentials(builder, head, surface, vertices, potentials);
  return {
    system: builder.finish(),
    fields,
    load: electrodeLoads(head, potentials, fields, new Set(cavities.flatMap(({ vertices }) => vertices))),
    traces: { potentials, currents, blocks: wires.fibers },
  };
}
