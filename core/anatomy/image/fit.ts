// Whether an image shows the head that a study's surfaces bound. Only the upper head counts: a scalp is cut off at the
// neck, and a face may have been removed.
import { applyAffine } from "../../geometry/affine.js";
import type { Mesh } from "../../geometry/mesh.js";
import { innerTissues } from "../../head/fibers/tally.js";
import { innerSkullOf } from "../../head/inner-skull.js";
import { locatorOf, scalpMesh } from "../../head/locate.js";
import { skullTissues } from "../../head/roles.js";
import { evenSample } from "../../math/sampling.js";
import { quantile } from "../../math/statistics.js";
import type { Head } from "../../model/head.js";
import { frameValues } from "../../model/sampler.js";
import { indicesOf } from "../../model/tensor-field.js";
import { voxelSize, type Volume } from "../../model/volume.js";
import { inMm, inPercent } from "../../units.js";
import { outlineOf, SEARCHED } from "./outline.js";

/**
 * Nine tenths of the upper scalp lie nearer than this to the skin, in metres. A person's own scalps were within 3.5 mm,
 * and other people's, even when centred on the image, 5 mm or more away.
 */
const ON_SKIN = 0.004;
/** The same for the inner skull and an image of the brain alone, which leaves room for the CSF. */
const AROUND_BRAIN = 0.008;
/** An image holds the brain alone if this share of it is within the skull. */
const BRAIN_ALONE = 0.8;

const farthestTenth = (offsets: readonly number[]): number => quantile(offsets.map(Math.abs), 0.9);

/** How a scalp misses the skin in an image, as a sentence. Undefined if it fits. */
export function scalpMisfit(image: Volume, scalp: Mesh): string | undefined {
  const { offsets, unseen } = outlineOf(image, scalp);
  if (!(unseen < 0.5)) return `The image shows no skin over ${inPercent(unseen || 1, 0)} of the upper head.`;
  const [miss, limit] = [farthestTenth(offsets), Math.max(ON_SKIN, ...voxelSize(image))];
  if (miss < limit) return undefined;
  const share = offsets.filter((offset) => Math.abs(offset) >= limit).length / offsets.length;
  return (
    `Over ${inPercent(share, 0)} of the upper head the scalp is ${inMm(limit)} or more from the skin in the ` +
    `image, and over a tenth ${inMm(Math.min(miss, SEARCHED))} or more.`
  );
}

/** Whether the image has been stripped of skull and scalp, and its brain fills this head's skull. */
function fillsSkull(image: Volume, head: Head): boolean {
  const { offsets, level } = outlineOf(image, innerSkullOf(head));
  if (!(farthestTenth(offsets) < AROUND_BRAIN)) return false;
  const [inner, values] = [innerTissues(head), frameValues(image, 0)];
  const bright = evenSample(values.length, 10_000).filter((voxel) => values[voxel] > level);
  const within = bright.filter(
    (voxel) => inner[locatorOf(head).tissueAt(applyAffine(image.toWorld, indicesOf(image, voxel)))],
  );
  return within.length > BRAIN_ALONE * bright.length;
}

/** How an image misses a head, as a sentence. Undefined if it fits, or if the head has no skull and so no known scalp. */
export function headMisfit(image: Volume, head: Head): string | undefined {
  if (skullTissues(head).length === 0) return undefined;
  const misfit = scalpMisfit(image, scalpMesh(head));
  return misfit === undefined || fillsSkull(image, head) ? undefined : misfit;
}
