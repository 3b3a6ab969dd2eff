// What every image goes through before it is meshed.
import { InputError } from "../../errors.js";
import { extent } from "../../geometry/bounds.js";
import { thinned } from "../../math/sampling.js";
import { quantile } from "../../math/statistics.js";
import { volumeCorners, voxelSize, type Volume } from "../../model/volume.js";
import { inMm } from "../../units.js";
import type { From } from "./anatomy.js";

// Lengths in metres.
const FIELD_OF_VIEW = [0.08, 0.7];
const COARSEST_VOXEL = 0.007;
/** A smaller offset than this share of an image's range does no harm. */
const HARMLESS_OFFSET = 0.1;
/** In Hounsfield units: air, and what scanners pad a CT with. */
const CT_AIR = [-3100, -900];

/** Refuses a volume that cannot hold one head. */
export function checkVolume({ file, value: volume }: From<Volume>): void {
  const refuse = (cause: string, remedy: string): never => {
    throw new InputError({ file, cause, remedy });
  };
  if (volume.frames > 1)
    refuse(
      `The file holds ${volume.frames} volumes, as a export functional or diffusion series does.`,
      "Give one T1 image.",
    );
  const sides = voxelSize(volume).map((step, axis) => step * volume.size[axis]);
  if (Math.min(...sides) < FIELD_OF_VIEW[0] || extent(volumeCorners(volume)) > FIELD_OF_VIEW[1])
    refuse(
      `The image spans ${sides.map(inMm).join(" × ")}, which is not the size of a head.`,
      "Give an image of the whole head, and check its voxel size and unit.",
    );
  if (Math.max(...voxelSize(volume)) > COARSEST_VOXEL)
    refuse(
      `Its voxels, of ${voxelSize(volume).map(inMm).join(" × ")}, are thicker than a skull.`,
      "Give a 3-D T1 with voxels of about 1 mm.",
    );
}

/** Some programs mark what they did not measure with NaN. */
export function clearGaps({ values }: Volume): void {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) values[i] = 0;
}

/** Takes off, in place, the offset that normalising gave a T1, as tissues are told apart by ratios. A CT keeps its own. */
export function removeOffset({ values }: Volume): void {
  const samples = thinned(values, 50_021);
  // Noise lifts the air above a positive offset, and may scatter it on both sides of zero.
  const [least, air, greatest] = [0.002, 0.15, 0.98].map((share) => quantile(samples, share));
  const offset = least > 0 ? least : Math.min(0, air);
  if (Math.abs(offset) <= HARMLESS_OFFSET * (greatest - offset) || (offset > CT_AIR[0] && offset < CT_AIR[1])) return;
  for (let i = 0; i < values.length; i++) values[i] -= offset;
}
