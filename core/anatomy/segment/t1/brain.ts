import { meanPoint } from "../../../geometry/bounds.js";
import { distance } from "../../../geometry/vector.js";
import { thinned } from "../../../math/sampling.js";
import { maximum, median, quantile } from "../../../math/statistics.js";
import { linearSampler, type Sampler } from "../../../model/sampler.js";
import type { Volume } from "../../../model/volume.js";
import { checkpoint, type Task } from "../../../task.js";
import { placeInMm } from "../../../units.js";
import {
  fieldOf,
  maskCorners,
  maskOf,
  maskVolume,
  nodePosition,
  nodesOf,
  type Lattice,
  type Mask,
} from "../../lattice/lattice.js";
import { body, dilate, distanceTo, erode, largestPart, wrap } from "../../lattice/morphology.js";
import { watershed } from "../../lattice/watershed.js";
import { fitBiasField } from "./bias-field.js";
import { findCavities } from "./cavities.js";
import type { HeadImage } from "./head.js";
import { notAHeadT1 } from "./refusal.js";
import { greyLevel } from "./tissue.js";

export interface Brain {
  /** Grey and white matter with the sulci, fissures, ventricles and cavities between them. */
  readonly envelope: Mask;
  /** The intensity of white matter at a place. */
  readonly white: Sampler;
  /** The intensity of grey matter, as a share of white matter's. */
  readonly grey: number;
}

const BRAIN = 1;
const STAGE = "Finding the brain";
/** Above this multiple of white matter's intensity lie fat and marrow. */
const BRIGHTEST = 1.3;
/** Below this multiple of grey matter's intensity lie CSF, bone and most of the meninges. */
const DARKEST = 0.75;
/** No tissue in a T1's brain is this many times as bright as the median. */
const BRIGHT_FLUID = 1.75;
// Lengths in metres.
const SKIN_DEEP = 0.005;
const EROSIONS = [0.0055, 0.01];
const THICKER_THAN_BRIDGES = 0.003;
const WIDER_THAN_SULCI = 0.015;
const THICKER_THAN_CORD = 0.008;
/** Less than a newborn's brain, in m³. */
const LEAST_VOLUME = 2.5e-4;

/** Tissue that is surely brain, for the most part: the ball around the deepest place in the upper head. */
function deepTissue({ lattice, image, head, air }: HeadImage, depth: Float32Array, file: string): Mask {
  const top = maskCorners(lattice, head)[5];
  const upper = nodesOf(head).filter((node) => nodePosition(lattice, node)[2] > top - 0.11);
  const deepest = maximum(upper.map((node) => depth[node]));
  const middle = upper.filter((node) => depth[node] > 0.85 * deepest);
  const centre = meanPoint(middle.flatMap((node) => nodePosition(lattice, node)));
  const ball = maskOf(
    lattice,
    (node) => depth[node] > 0.3 * deepest && distance(nodePosition(lattice, node), centre) < 0.75 * deepest,
  );
  const nodes = thinned(nodesOf(ball));
  // A strong bias field spreads a T1's intensities as widely as fluid does a T2's.
  const bias = fitBiasField(lattice, image, ball, 1);
  const flat = nodes.map((node) => image[node] / bias(nodePosition(lattice, node)));
  if (quantile(flat, 0.97) > BRIGHT_FLUID * median(flat))
    throw notAHeadT1(file, "the fluid in the brain is bright, as in a T2 image");
  const typical = median(nodes.map((node) => image[node]));
  return maskOf(lattice, (node) => ball[node] && image[node] > (air + typical) / 2);
}

/** The inner brain: the tissue worn down until the piece around the seed no longer reaches the skin. */
function findCore(lattice: Lattice, tissue: Mask, depth: Float32Array, seed: Mask): { core: Mask; radius: number } {
  const thickness = distanceTo(lattice, tissue, 0);
  let first: { core: Mask; radius: number } | undefined;
  for (let radius = EROSIONS[0]; first === undefined || radius <= EROSIONS[1]; radius += lattice.step / 2) {
    const core = largestPart(
      lattice,
      maskOf(lattice, (node) => thickness[node] > radius),
      seed,
    );
    const nodes = nodesOf(core);
    if (nodes.filter((node) => depth[node] < radius + SKIN_DEEP).length < 0.002 * nodes.length) return { core, radius };
    first ??= { core, radius };
  }
  return first;
}

/**
 * Nerves, veins and thin bone join the brain to the tissue around it. Flooding from the brain's core and from the skin
 * at once, brightest first, parts the two where those bridges are darkest. What is left of them is too thin to keep.
 */
function detach(lattice: Lattice, flat: Float32Array, grey: number, depth: Float32Array, seed: Mask): Mask {
  const heights = flat.map((value) => (value > DARKEST * grey ? value : 0));
  const tissue = maskOf(lattice, (node) => heights[node] > 0 && heights[node] < BRIGHTEST);
  const { core, radius } = findCore(lattice, tissue, depth, seed);
  const fromCore = distanceTo(lattice, core);
  const owners = heights.map((height, node) => {
    const isOutside = height >= BRIGHTEST || (height > 0 && depth[node] < SKIN_DEEP);
    return core[node] ? BRAIN : isOutside && fromCore[node] > radius + lattice.step ? BRAIN + 1 : 0;
  });
  watershed(lattice, owners, heights);
  const claimed = maskOf(lattice, (node) => owners[node] === BRAIN);
  const near = dilate(
    lattice,
    largestPart(lattice, erode(lattice, claimed, THICKER_THAN_BRIDGES)),
    THICKER_THAN_BRIDGES + lattice.step,
  );
  return maskOf(lattice, (node) => near[node] & claimed[node]);
}

/** Finds the brain and the image's bias field in turn, each from the other. */
export async function findBrain(t1: Volume, headImage: HeadImage, file: string, task: Task): Promise<Brain> {
  const { lattice, image, head } = headImage;
  const depth = distanceTo(lattice, head, 0);
  const measured = linearSampler(t1);
  const seen = maskOf(lattice, (node) => head[node] && measured(nodePosition(lattice, node)) !== 0);
  const seed = deepTissue(headImage, depth, file);
  const refine = (guess: Mask, degree: 1 | 2): Brain & { flat: Float32Array } => {
    if (maskVolume(lattice, guess) < LEAST_VOLUME / 10) throw notAHeadT1(file, "no brain was found in it");
    const white = fitBiasField(lattice, image, guess, degree);
    const flat = fieldOf(lattice, (point, node) => (seen[node] ? image[node] / white(point) : 0));
    const grey = greyLevel((node) => flat[node], guess);
    return { envelope: wrap(lattice, detach(lattice, flat, grey, depth, seed), WIDER_THAN_SULCI), white, grey, flat };
  };
  await checkpoint(task, STAGE, 0);
  const rough = refine(seed, 1);
  await checkpoint(task, STAGE, 0.5);
  const { envelope: refined, white, grey, flat } = refine(rough.envelope, 2);
  const envelope = body(lattice, refined, THICKER_THAN_CORD);
  if (maskVolume(lattice, envelope) < LEAST_VOLUME) throw notAHeadT1(file, "no whole brain was found in it");
  const air = headImage.air / white(meanPoint(maskCorners(lattice, envelope)));
  const cavities = findCavities(lattice, { flat, air, grey }, envelope, depth);
  if (cavities.length === 0) return { envelope, white, grey };
  for (const { volume, position } of cavities)
    task.warn(
      `At least ${Math.round(1e6 * volume)} ml around ${placeInMm(position)} is fluid, as after a resection or in a cyst. ` +
        "It is kept within the skull, and conducts as brain unless you add it to the head's lesions.",
    );
  const filled = maskOf(lattice, (node) => envelope[node] || cavities.some(({ mask }) => mask[node]));
  return { envelope: wrap(lattice, filled, WIDER_THAN_SULCI), white, grey };
}
