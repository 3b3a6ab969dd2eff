import { addScaled } from "../../../geometry/vector.js";
import { median } from "../../../math/statistics.js";
import type { Sampler } from "../../../model/sampler.js";
import type { Volume } from "../../../model/volume.js";
import { checkpoint, type Task } from "../../../task.js";
import { inPercent } from "../../../units.js";
import { blurToVoxel } from "../../lattice/blur.js";
import { fieldSampler } from "../../lattice/lattice.js";
import { withNeck } from "../neck.js";
import { facesUp, nest, smoothDistance, type Segmentation } from "../shells.js";
import { findBrain } from "./brain.js";
import { skinOffset, skullOffsets } from "./edges.js";
import { findHead, headDespiteBias } from "./head.js";
import { movedToEdges } from "./offsets.js";
import { raysFrom, type Ray } from "./profile.js";
import { notAHeadT1 } from "./refusal.js";
import { cortexField, FINEST, whiteContrast } from "./tissue.js";

export interface T1Segmentation extends Required<Segmentation> {
  /** The image without its bias field, as a share of white matter's intensity. 0 outside the brain. */
  readonly brightness: Sampler;
  /** Grey matter's brightness. */
  readonly grey: number;
}

// Widths of the Gaussians that smooth the edges along each surface, in metres.
const SKIN_SMOOTHING = 0.004;
const BONE_SMOOTHING = 0.006;

/** How far a ray goes until it leaves the head, up to 40 mm. */
function lengthWithin(scalp: Sampler, { origin, normal }: Ray): number {
  let length = 0;
  while (length < 0.04 && scalp(addScaled(origin, normal, length)) < 0) length += 0.0005;
  return length;
}

/** Scalp, skull and cortex from a T1-weighted image alone, with no template. `file` names it in messages. */
export async function segmentT1(t1: Volume, file: string, task: Task): Promise<T1Segmentation> {
  await checkpoint(task, "Finding the scalp", 0);
  const headImage = findHead(t1, file);
  const { lattice } = headImage;
  const { envelope, white, grey } = await findBrain(t1, headImage, file, task);
  const { sample } = withNeck(blurToVoxel(t1, FINEST));
  const flatAround = ({ origin }: Ray): Sampler => {
    const level = white(origin);
    return (point) => sample(point) / level;
  };
  const flat: Sampler = (point) => sample(point) / white(point);

  await checkpoint(task, "Finding the skull", 0);
  const outline = smoothDistance(lattice, headDespiteBias(headImage, white));
  const skin = raysFrom(lattice, outline).map((ray) => ({
    ...ray,
    offset: skinOffset(flatAround(ray), ray, headImage.air / white(ray.origin), grey) ?? 0,
  }));
  const scalp = movedToEdges(lattice, outline, skin, SKIN_SMOOTHING);

  await checkpoint(task, "Finding the skull", 0.4);
  const brain = smoothDistance(lattice, envelope);
  const scalpAt = fieldSampler(lattice, scalp);
  const bone = raysFrom(lattice, brain).map((ray) => {
    const toSkin = lengthWithin(scalpAt, ray);
    return { ...ray, toSkin, ...skullOffsets(flatAround(ray), ray, toSkin, grey) };
  });
  const vault = bone.filter((ray) => facesUp(ray.normal));
  if (!(median(vault.map((ray) => ray.toSkin)) > 0.004))
    throw notAHeadT1(file, "no skull and scalp lie around the brain, as after skull stripping");
  const contrast = whiteContrast(lattice, brain, flat);
  if (contrast < 0.97) throw notAHeadT1(file, "its white matter is darker than its cortex, as in a T2 or FLAIR image");
  if (!(contrast > 1.03)) task.warn("Grey and white matter look alike in this image, which is unusual for a T1.");
  const unseen = vault.filter((ray) => !ray.seen).length / vault.length;
  if (unseen > 0.45) throw notAHeadT1(file, "no dark layer of bone lies under the scalp");
  if (unseen > 0.1) task.warn(`The skull could not be seen over ${inPercent(unseen, 0)} of the upper head.`);

  await checkpoint(task, "Finding the skull", 0.7);
  const [innerSkull, outerSkull] = (["inner", "outer"] as const).map((table) => {
    const edges = bone.map((ray) => ({ ...ray, offset: ray[table] }));
    return movedToEdges(lattice, brain, edges, BONE_SMOOTHING);
  });
  const brainAt = fieldSampler(lattice, brain);
  const brightness: Sampler = (point) => (brainAt(point) < 0 ? flat(point) : 0);
  return {
    shells: nest({ lattice, innerSkull, outerSkull, scalp }),
    cortex: cortexField(brightness, grey),
    brightness,
    grey,
  };
}
