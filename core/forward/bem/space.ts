// Basis and test functions. Each is a layer of charge or of dipoles on a few panels, so that every matrix entry of every
// formulation is the interaction of two such layers through G = 1/(4π|x − y|).
import { areaVector, corners, type Mesh } from "../../geometry/mesh.js";
import { addScaled, norm, subtract, type Vec3 } from "../../geometry/vector.js";
import { bucketed } from "../../math/groups.js";
import { sharedFloats, sharedIntegers } from "../../parallel/shared-memory.js";
import type { Panels } from "./integrals/panels.js";

export interface Space {
  readonly panels: Panels;
  /** "loops" are dipole layers that jump at their triangles' edges, and so have no surface curl. */
  readonly layer: "charge" | "dipole" | "loops";
  /** For each function, its row or column in the system. */
  readonly unknowns: Int32Array;
  /** The pieces of function f are starts[f] up to starts[f + 1]. */
  readonly starts: Int32Array;
  readonly panelOf: Int32Array;
  /** Three for each piece: the panel's whole charge and two zeros, or the dipole density at each corner times the area. */
  readonly weights: Float32Array;
  /** Three for each piece of a dipole layer: n × ∇φ times the area. */
  readonly curls: Float32Array;
}

/** The part of one function that lies on one panel. */
export interface Piece<Value> {
  readonly unknown: number;
  readonly panel: number;
  readonly value: Value;
}

/** The potential of a space's functions, each times its unknown and this factor. */
export interface Layer {
  readonly space: Space;
  readonly factor: number;
}

function emptySpace<Value>(
  panels: Panels,
  layer: Space["layer"],
  pieces: readonly Piece<Value>[],
): [Space, Piece<Value>[]] {
  const functionOf = new Map<number, number>();
  const functions = pieces.map(({ unknown }) => functionOf.getOrInsert(unknown, functionOf.size));
  const { starts, items } = bucketed(functions, functionOf.size);
  const space = {
    panels,
    layer,
    unknowns: sharedIntegers([...functionOf.keys()]),
    starts: sharedIntegers(starts),
    panelOf: sharedIntegers(items.map((k) => pieces[k].panel)),
    weights: sharedFloats(3 * pieces.length),
    curls: sharedFloats(layer === "dipole" ? 3 * pieces.length : 0),
  };
  return [space, Array.from(items, (k) => pieces[k])];
}

/** Each piece's value is its whole charge. */
export function chargeSpace(panels: Panels, pieces: readonly Piece<number>[]): Space {
  const [space, sorted] = emptySpace(panels, "charge", pieces);
  sorted.forEach(({ value }, k) => (space.weights[3 * k] = value));
  return space;
}

/** Each piece's value is the density at the triangle's three corners. `mesh` is what the panels were made from. */
export function dipoleSpace(
  panels: Panels,
  mesh: Mesh,
  pieces: readonly Piece<Vec3>[],
  layer: "dipole" | "loops" = "dipole",
): Space {
  const [space, sorted] = emptySpace(panels, layer, pieces);
  sorted.forEach(({ panel, value }, k) => {
    const area = norm(areaVector(mesh, panel));
    for (let corner = 0; corner < 3; corner++) space.weights[3 * k + corner] = area * value[corner];
    if (layer === "loops") return;
    const ends = corners(mesh, panel);
    let curl: Vec3 = [0, 0, 0];
    for (let corner = 0; corner < 3; corner++) {
      curl = addScaled(curl, subtract(ends[(corner + 1) % 3], ends[(corner + 2) % 3]), value[corner] / 2);
    }
    space.curls.set(curl, 3 * k);
  });
  return space;
}
