// Grey and white matter, within a brain that is known.
import type { Mesh } from "../../../geometry/mesh.js";
import { TriangleTree } from "../../../geometry/triangle-tree.js";
import { thinned } from "../../../math/sampling.js";
import { median } from "../../../math/statistics.js";
import { linearSampler, type Sampler } from "../../../model/sampler.js";
import type { Volume } from "../../../model/volume.js";
import { blurToVoxel } from "../../lattice/blur.js";
import {
  fieldOf,
  fieldSampler,
  latticeAround,
  maskOf,
  nodePosition,
  nodesOf,
  type Lattice,
  type Mask,
} from "../../lattice/lattice.js";
import { signedDistance } from "../../lattice/morphology.js";
import { fitBiasField } from "./bias-field.js";
import { classLevels } from "./levels.js";

/** Finer images are blurred to this voxel size, in metres, against noise. */
export const FINEST = 0.0013;
/** The spacing at which the bias field is fitted, in metres. */
const STEP = 0.0025;
/** The cortex is drawn this far from grey matter's intensity toward white matter's. */
const CORTEX_SHARE = 0.15;

/** Grey matter's intensity, from an image without a bias field in which white matter's is 1. */
export function greyLevel(flat: (node: number) => number, brain: Mask): number {
  return Math.min(0.85, classLevels(thinned(nodesOf(brain)).map(flat), [0.02, 0.4, 0.85])[1]);
}

/** The white matter under the cortex against the cortex: above 1 in a T1, and below it in a T2, FLAIR or PD image. */
export function whiteContrast(lattice: Lattice, brain: Float32Array, image: Sampler): number {
  const levelAt = (from: number, to: number): number => {
    const layer = nodesOf(maskOf(lattice, (node) => -brain[node] > from && -brain[node] < to));
    return median(thinned(layer).map((node) => image(nodePosition(lattice, node))));
  };
  return levelAt(0.01, 0.02) / levelAt(0.002, 0.005);
}

/** Negative in white matter and in the inner part of the cortex. */
export function cortexField(brightness: Sampler, grey: number): Sampler {
  const level = grey + CORTEX_SHARE * (1 - grey);
  return (point) => level - brightness(point);
}

/** The same from a T1, within a surface that came from elsewhere. Undefined if the image has not a T1's contrast there. */
export function cortexWithin(t1: Volume, innermost: Mesh): Sampler | undefined {
  const lattice = latticeAround(innermost.vertices, 2 * STEP, STEP);
  const tree = new TriangleTree(innermost);
  const mask = maskOf(lattice, (node) => tree.contains(nodePosition(lattice, node)));
  const distance = signedDistance(lattice, mask);
  const sample = linearSampler(blurToVoxel(t1, FINEST));
  if (!(whiteContrast(lattice, distance, sample) > 1.03)) return undefined;
  const image = fieldOf(lattice, sample);
  const white = fitBiasField(lattice, image, mask, 2);
  const grey = greyLevel((node) => image[node] / white(nodePosition(lattice, node)), mask);
  const outside = fieldSampler(lattice, distance);
  return cortexField((point) => (outside(point) < 0 ? sample(point) / white(point) : 0), grey);
}
