// Fibres as wires (section 5.4 of Pillain's thesis, carried to any head). A fibre carries an excess current
// I = −g ∂u/∂s, with g = (σ along − σ host) · πa², expanded in hat functions. What a hat's current gains or loses leaks
// from a cell, a segment or a flat end, as a charge in the tissue around it.
import { distance, pointAt } from "../../../geometry/vector.js";
import { isClosed, pointCount } from "../../../head/fibers/polyline.js";
import type { Fiber, Head } from "../../../model/head.js";
import { tubePanels, type Quadrature, type Tube } from "../integrals/panels.js";
import type { Medium } from "../medium.js";
import { chargeSpace, type Piece, type Space } from "../space.js";
import type { SystemBuilder } from "../system.js";
import { endCell, segmentCell } from "./cells.js";

const WIRE_KIND = 1;

interface Leaks {
  readonly tubes: Tube[];
  readonly pieces: Piece<number>[];
}

function addFiber(builder: SystemBuilder, head: Head, fiber: Fiber, leaks: Leaks[]): Int32Array {
  const { points, radii, conductances, tissues } = fiber;
  const last = points.length / 3 - 1;
  const isOpen = !isClosed(points);
  const nodes = Int32Array.from({ length: pointCount(points) }, (_, k) =>
    builder.addUnknown(pointAt(points, k), WIRE_KIND),
  );
  const addCell = (tissue: number, tube: Tube, ...flows: [unknown: number, value: number][]): void => {
    const { tubes, pieces } = (leaks[tissue] ??= { tubes: [], pieces: [] });
    for (const [unknown, value] of flows) pieces.push({ unknown, panel: tubes.length, value });
    tubes.push(tube);
  };
  for (let k = 0; k < last; k++) {
    const [from, to, radius, tissue] = [pointAt(points, k), pointAt(points, k + 1), radii[k], tissues[k]];
    const [a, b] = [nodes[k], nodes[(k + 1) % nodes.length]];
    addCell(tissue, segmentCell(head, tissue, { from, to, radius }), [a, 1], [b, -1]);
    if (isOpen && k === 0) addCell(tissue, endCell(head, tissue, { from, to, radius }), [a, -1]);
    if (isOpen && k === last - 1) addCell(tissue, endCell(head, tissue, { from: to, to: from, radius }), [b, 1]);
    const resistance = distance(from, to) / conductances[k];
    if (!(resistance > 0 && resistance < Infinity)) throw new RangeError("A wire needs a length and a conductance.");
    for (const i of [a, b]) for (const j of [a, b]) builder.local.add(i, j, -resistance / (i === j ? 3 : 6));
  }
  return nodes;
}

/** Adds the fibres' unknowns and their resistance. Returns each fibre's unknowns, and the leaks into each tissue. */
export function addWires(
  builder: SystemBuilder,
  head: Head,
  media: readonly (Medium | undefined)[],
  quadrature: Quadrature,
): { fibers: Int32Array[]; leaks: (Space | undefined)[] } {
  const leaks: Leaks[] = [];
  const fibers = (head.fibers ?? []).map((fiber) => addFiber(builder, head, fiber, leaks));
  return {
    fibers,
    leaks: media.map(
      (medium, tissue) =>
        medium &&
        leaks[tissue] &&
        chargeSpace(tubePanels(leaks[tissue].tubes, medium.map, quadrature), leaks[tissue].pieces),
    ),
  };
}
