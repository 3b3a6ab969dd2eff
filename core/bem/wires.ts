// Fibres as wires (section 5.4 of Pillain's thesis, carried to any head). A fibre carries an excess current
// I = −g ∂u/∂s, with g = (σ along − σ host) · πa², expanded in hat functions. What a hat's current gains or loses leaks
// from a cell, a segment or a flat end, as a charge in the tissue around it.
import { addScaled, distance, normalize, pointAt, subtract, type Vec3 } from "../geometry/vector.js";
import type { Fiber, Head } from "../head/head.js";
import { conductivityAlong, type Medium } from "./medium.js";
import { tubePanels, type Quadrature, type Tube } from "./panels.js";
import { chargeSpace, type Piece, type Space } from "./space.js";
import type { SystemBuilder } from "./system.js";

/** A flat end is a tube this many radii long. */
const END_THICKNESS = 0.02;
const WIRE_KIND = 1;

interface Leaks {
  readonly tubes: Tube[];
  readonly pieces: Piece<number>[];
}

function addFiber(builder: SystemBuilder, head: Head, fiber: Fiber, leaks: Leaks[]): Int32Array {
  const { points, radius, tissues } = fiber;
  const last = points.length / 3 - 1;
  const isClosed = distance(pointAt(points, 0), pointAt(points, last)) === 0;
  const nodes = Int32Array.from({ length: isClosed ? last : last + 1 }, (_, k) =>
    builder.addUnknown(pointAt(points, k), WIRE_KIND),
  );
  const addCell = (tissue: number, from: Vec3, to: Vec3, ...flows: [unknown: number, value: number][]): void => {
    const { tubes, pieces } = (leaks[tissue] ??= { tubes: [], pieces: [] });
    for (const [unknown, value] of flows) pieces.push({ unknown, panel: tubes.length, value });
    tubes.push({ from, to, radius });
  };
  for (let k = 0; k < last; k++) {
    const [from, to] = [pointAt(points, k), pointAt(points, k + 1)];
    const [a, b] = [nodes[k], nodes[(k + 1) % nodes.length]];
    const axis = normalize(subtract(to, from));
    addCell(tissues[k], from, to, [a, 1], [b, -1]);
    if (!isClosed && k === 0) addCell(tissues[k], from, addScaled(from, axis, END_THICKNESS * radius), [a, -1]);
    if (!isClosed && k === last - 1) addCell(tissues[k], addScaled(to, axis, -END_THICKNESS * radius), to, [b, 1]);
    const excess = fiber.conductivity - conductivityAlong(head.tissues[tissues[k]].conductivity, axis);
    if (!(excess > 0)) throw new RangeError("A fibre must conduct better than the tissue around it.");
    const resistance = distance(from, to) / (excess * Math.PI * radius ** 2);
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
