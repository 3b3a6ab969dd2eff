import { InputError } from "../../../errors.js";
import { bounds, meanPoint } from "../../../geometry/bounds.js";
import { addScaled, pointsOf, subtract } from "../../../geometry/vector.js";
import { thinned } from "../../../math/sampling.js";
import { median, quantile } from "../../../math/statistics.js";
import { nearestSampler, type Sampler } from "../../../model/sampler.js";
import { volumeCorners, type Volume } from "../../../model/volume.js";
import { blurToVoxel } from "../../lattice/blur.js";
import {
  fieldOf,
  latticeAround,
  maskCorners,
  maskOf,
  maskVolume,
  nodePosition,
  nodesOf,
  type Lattice,
  type Mask,
} from "../../lattice/lattice.js";
import { withNeck } from "../neck.js";
import { OUTLINE_MARGIN, solidHead } from "../outline.js";
import { classLevels } from "./levels.js";
import { notAHeadT1 } from "./refusal.js";

export interface HeadImage {
  readonly lattice: Lattice;
  readonly image: Float32Array;
  readonly head: Mask;
  /** The intensity of the air, which noise lifts above 0. */
  readonly air: number;
  /** The least intensity that was taken for tissue. */
  readonly threshold: number;
}

/** Masks are found at this spacing, in metres. Their edges are then placed on the image itself. */
const STEP = 0.002;
const SEARCH_STEP = 0.004;
/** From the vertex to below the jaw, in metres. Shoulders are left out. */
const HEAD_HEIGHT = 0.25;
/** Less than a newborn's head, in m³. */
const LEAST_VOLUME = 4e-4;
/** Tissue starts this far from the air's intensity toward the head's median. */
const TISSUE_SHARE = 0.3;
/** Where the coil's gain falls below this share of its median, the skin may be darker than the one threshold. */
const DIM_GAIN = 0.75;
/** No threshold comes nearer to the air than so many standard deviations of its noise. */
const NOISE_DEVIATIONS = 5;
/** As a share of the image's range. */
const BRIGHTEST_AIR = 0.35;

/** The air's intensity, and the least that is taken for tissue. */
function airAndTissue(values: Float32Array, file: string): { air: number; threshold: number } {
  const samples = thinned(values, 50_021);
  const ceiling = quantile(samples, 0.98);
  const clipped = samples.map((value) => Math.min(value, ceiling));
  const [dark, bright] = classLevels(clipped, [0, 1]);
  if (!(bright > dark)) throw notAHeadT1(file, "it is blank, or nearly so");
  if (dark < -0.5 * Math.abs(bright)) throw notAHeadT1(file, "much of it is negative, as in a CT or a statistical map");
  const middle = (dark + bright) / 2;
  // Where an image was padded or masked with zeros, the air that was measured is still the level to stay above.
  const below = samples.filter((value) => value <= middle);
  const measured = below.filter((value) => value !== 0);
  const air = measured.length > 0.3 * below.length ? quantile(measured, 0.25) : 0;
  const tissue = median(samples.filter((value) => value > middle));
  return { air, threshold: air + TISSUE_SHARE * (tissue - air) };
}

/** In an MP2RAGE's uniform image the air is noise about half of the full scale, and so are the skull's tables. */
function checkAir(t1: Volume, file: string): void {
  const samples = thinned(t1.values, 50_021);
  const [least, greatest] = [0.002, 0.98].map((share) => quantile(samples, share));
  const corners = volumeCorners(t1);
  const sample = nearestSampler(t1);
  const upper = pointsOf(corners)
    .sort((a, b) => b[2] - a[2])
    .slice(0, 4);
  const inCorners = upper.flatMap((corner) => {
    const inward = subtract(meanPoint(corners), corner);
    return Array.from({ length: 20 }, (_, step) => sample(addScaled(corner, inward, 0.01 * step)));
  });
  if (median(inCorners) - least <= BRIGHTEST_AIR * (greatest - least)) return;
  throw new InputError({
    file,
    cause: "The air around the head is as bright as tissue, as in an MP2RAGE's uniform image, so no skin can be found.",
    remedy: "Give the denoised image (UNI-DEN), or a plain T1 of the whole head.",
  });
}

/** Separates the head from the air, on a lattice that just holds it. */
export function findHead(t1: Volume, file: string): HeadImage {
  const smooth = blurToVoxel(t1, STEP);
  const { air, threshold } = airAndTissue(smooth.values, file);
  checkAir(t1, file);
  const { sample, corners } = withNeck(smooth);
  const headOn = (lattice: Lattice, floor: number): HeadImage => {
    const image = fieldOf(lattice, (point) => (point[2] < floor ? 0 : sample(point)));
    const tissue = maskOf(lattice, (node) => image[node] > threshold);
    const head = solidHead(lattice, tissue);
    if (maskVolume(lattice, head) < LEAST_VOLUME) throw notAHeadT1(file, "nothing in it is as large as a head");
    return { lattice, image, head, air, threshold };
  };
  const rough = headOn(latticeAround(corners, OUTLINE_MARGIN, SEARCH_STEP), -Infinity);
  const { low, high } = bounds(maskCorners(rough.lattice, rough.head));
  const floor = Math.max(low[2] - SEARCH_STEP, high[2] - HEAD_HEIGHT);
  return headOn(latticeAround([low[0], low[1], floor, ...high], OUTLINE_MARGIN + SEARCH_STEP, STEP), floor);
}

/** The head again, now that the bias field is known: with a lower threshold where the image is dim. */
export function headDespiteBias({ lattice, image, head, air, threshold }: HeadImage, gain: Sampler): Mask {
  const gainAt = (node: number): number => gain(nodePosition(lattice, node));
  const gains = thinned(nodesOf(head)).map(gainAt);
  const typical = median(gains);
  if (quantile(gains, 0.01) > DIM_GAIN * typical) return head;
  const around = thinned(nodesOf(maskOf(lattice, (node) => !head[node] && (air === 0 || image[node] !== 0))));
  const [low, middle] = [0.16, 0.5].map((share) =>
    quantile(
      around.map((node) => image[node]),
      share,
    ),
  );
  const noisiest = middle + NOISE_DEVIATIONS * (middle - low);
  const isTissue = (node: number): boolean =>
    image[node] > threshold ||
    (image[node] > noisiest && image[node] - air > ((threshold - air) * gainAt(node)) / typical);
  return solidHead(lattice, maskOf(lattice, isTissue));
}
