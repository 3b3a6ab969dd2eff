import { fieldOf, maskOf, nodePosition, type Lattice } from "../../core/anatomy/lattice/lattice.js";
import { body, erode, largestPart } from "../../core/anatomy/lattice/morphology.js";
import { watershed } from "../../core/anatomy/lattice/watershed.js";
import { HINDBRAIN } from "../../core/anatomy/meshing/template.js";
import { scale, type Vec3 } from "../../core/geometry/vector.js";
import type { Sampler } from "../../core/model/sampler.js";
import { regionOf, REGIONS } from "./regions.js";

const NAMES = [...["left", "right"].flatMap((side) => REGIONS.map((name) => `${side} ${name}`)), HINDBRAIN];
export const LOBE_NAMES = Object.fromEntries(NAMES.map((name, i) => [i + 1, name]));

const [CEREBRUM, HIND] = [1, 2];
/** Brighter than this share of white matter's intensity is surely white matter. */
const WHITE = 0.92;
/** How far a traced border may be from its sulcus, in metres. */
const TRACING_ERROR = 0.002;
/** A ball's radius, in metres. */
const THICKER_THAN_VESSELS = 0.0018;

const inMm = (lattice: Lattice, node: number): Vec3 => scale(nodePosition(lattice, node), 1e3);

/** Flooding from the two bodies of white matter, brightest first, parts them at the dark tentorium. */
function cerebrumAndHindbrain(lattice: Lattice, tissue: Float32Array): Float32Array {
  const low = maskOf(lattice, (node) => tissue[node] > WHITE && inMm(lattice, node)[2] < -20);
  const pons = largestPart(lattice, low);
  const isCerebrum = (node: number): boolean => tissue[node] > WHITE && inMm(lattice, node)[2] > -8;
  const parts = fieldOf(lattice, (_, node) => (pons[node] ? HIND : isCerebrum(node) ? CEREBRUM : 0));
  watershed(lattice, parts, tissue);
  // The flood also runs from the pons along nerves and vessels, onto the mesial temporal lobes.
  const flooded = maskOf(lattice, (node) => parts[node] === HIND);
  const trunk = body(lattice, flooded, 0.004);
  const trimmed = maskOf(lattice, (node) => flooded[node] && (trunk[node] || inMm(lattice, node)[1] < -30));
  const hindbrain = largestPart(lattice, trimmed);
  return parts.map((part, node) => (flooded[node] && !hindbrain[node] ? 0 : part));
}

/**
 * Moves each border into its sulcus. A region keeps its white matter and what lies well within it, as far as that is
 * one piece, and grows back from there through the brightest tissue first.
 */
function settled(lattice: Lattice, traced: Float32Array, cerebrum: Float32Array): Float32Array {
  const labels = new Float32Array(traced.length);
  for (let label = 1; label < NAMES.length; label++) {
    const own = maskOf(lattice, (node) => traced[node] === label);
    const within = erode(lattice, own, TRACING_ERROR);
    const sure = maskOf(lattice, (node) => cerebrum[node] > 0 && (cerebrum[node] > WHITE ? own[node] : within[node]));
    largestPart(lattice, sure).forEach((isKept, node) => isKept && (labels[node] = label));
  }
  watershed(lattice, labels, cerebrum);
  return labels;
}

/**
 * A label of `LOBE_NAMES` for every node of Colin27's brain. `tissue` is the T1 within the brain as a share of white
 * matter's intensity, and 0 in CSF and outside.
 */
export function labelLobes(lattice: Lattice, tissue: Float32Array, brodmann: Sampler): Float32Array {
  const parts = cerebrumAndHindbrain(lattice, tissue);
  const traced = fieldOf(lattice, (point, node) => {
    const region = regionOf(inMm(lattice, node), brodmann(point));
    return NAMES.indexOf(`${point[0] > 0 ? "right" : "left"} ${region}`) + 1;
  });
  // Where the cerebrum has crumbs (nerves, veins, the pituitary), no source belongs and no name is given.
  const whole = maskOf(lattice, (node) => parts[node] === CEREBRUM);
  const solid = body(lattice, whole, THICKER_THAN_VESSELS);
  const cerebrum = tissue.map((share, node) => (solid[node] && whole[node] ? share : 0));
  return settled(lattice, traced, cerebrum).map((label, node) => (parts[node] === HIND ? NAMES.length : label));
}
