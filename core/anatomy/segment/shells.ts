import type { Vec3 } from "../../geometry/vector.js";
import type { Sampler } from "../../model/sampler.js";
import { blur } from "../lattice/blur.js";
import { maskOf, type Lattice, type Mask } from "../lattice/lattice.js";
import { signedDistance } from "../lattice/morphology.js";

/** A head's nested surfaces as signed distances in metres, negative inside. */
export interface Shells {
  readonly lattice: Lattice;
  /** The brain's smooth envelope, when the CSF around it is a layer of its own. */
  readonly brain?: Float32Array;
  readonly innerSkull: Float32Array;
  readonly outerSkull: Float32Array;
  readonly scalp: Float32Array;
}

export interface Segmentation {
  readonly shells: Shells;
  /** Negative in white matter and in the inner part of the cortex, where the two can be told apart. */
  readonly cortex?: Sampler;
}

/** The thinnest that each layer is made, in metres. */
const THINNEST = { csf: 0.0015, skull: 0.0025, scalp: 0.0025 };
/** The Gaussian that rounds off voxels' steps, in metres. It shrinks a skull of 80 mm radius by 0.1 mm. */
const SMOOTHING = 0.0025;
/** The neck and jaw are cut off this far from the brain, in metres: below the lowest electrodes of a dense net. */
const SCALP_REACH = 0.06;

export function smoothDistance(lattice: Lattice, mask: Mask): Float32Array {
  return blur(lattice, signedDistance(lattice, mask), SMOOTHING);
}

export function insideOf(lattice: Lattice, distance: Float32Array): Mask {
  return maskOf(lattice, (node) => distance[node] < 0);
}

/** The greater of two distances, which bounds what is inside both, with the crease rounded over `width`. */
function roundedMax(a: number, b: number, width: number): number {
  const overlap = Math.max(0, width - Math.abs(a - b));
  return Math.max(a, b) + (overlap * overlap) / (4 * width);
}

/**
 * Gives every layer its least thickness. The inner skull stays, as the sources depend on it; the scalp, which is well
 * seen, moves only where the outer skull cannot give way.
 */
export function nest({ lattice, brain, innerSkull, outerSkull, scalp }: Shells): Shells {
  const skull = outerSkull.map((own, node) =>
    Math.min(Math.max(own, scalp[node] + THINNEST.scalp), innerSkull[node] - THINNEST.skull),
  );
  return {
    lattice,
    brain: brain?.map((own, node) => Math.max(own, innerSkull[node] + THINNEST.csf)),
    innerSkull,
    outerSkull: skull,
    scalp: scalp.map((own, node) =>
      Math.min(roundedMax(own, innerSkull[node] - SCALP_REACH, 0.015), skull[node] - THINNEST.scalp),
    ),
  };
}

/** Whether an outward direction belongs to the vault, where skull and scalp are plain layers. */
export function facesUp(normal: Vec3): boolean {
  return normal[2] > 0.2;
}
