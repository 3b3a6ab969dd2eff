import { maskOf, type Lattice, type Mask } from "../lattice/lattice.js";
import { body, erode, wrap } from "../lattice/morphology.js";

/** The room that a lattice must leave around the head, in metres. */
export const OUTLINE_MARGIN = 0.022;
// Radii of balls, in metres.
const WIDER_THAN_AIRWAYS = 0.018;
const WIDER_THAN_CREASES = 0.005;
const THICKER_THAN_EARS = 0.007;

/** The head as one solid: with its bone, sinuses and ear canals filled, and without ears, hair or headphones. */
export function solidHead(lattice: Lattice, tissue: Mask): Mask {
  const interior = erode(lattice, wrap(lattice, tissue, WIDER_THAN_AIRWAYS), WIDER_THAN_CREASES);
  const filled = maskOf(lattice, (node) => tissue[node] | interior[node]);
  return wrap(lattice, body(lattice, filled, THICKER_THAN_EARS), WIDER_THAN_CREASES);
}
