import { applyAffine, invertAffine } from "../../geometry/affine.js";
import { meanPoint } from "../../geometry/bounds.js";
import { signedVolume, type Mesh } from "../../geometry/mesh.js";
import { addScaled, normalize, pointsOf, subtract, type Vec3 } from "../../geometry/vector.js";
import { isWithin } from "../../model/sampler.js";
import { voxelSize, type Volume } from "../../model/volume.js";
import { inMm, placeInMm } from "../../units.js";
import { scalpMisfit } from "../image/fit.js";
import type { From } from "../inputs/anatomy.js";
import type { VaultThickness } from "./boundaries.js";
import type { TemplateFit } from "./template.js";

// Lengths in metres.
const USUAL_THICKNESS = { brain: [0, Infinity], csf: [0, 0.008], skull: [0.003, 0.011], scalp: [0.003, 0.014] };
/** From a child of one year to the largest adults, in millilitres. */
const USUAL_CAPACITY = [850, 2300];
const FINE_VOXEL = 0.0025;
/** Past the first misfit the result is doubtful; past the second, nothing is borrowed from the built-in head. */
export const MISFITS = { doubtful: 0.0035, useless: 0.0055 };
const LARGEST_BULGE = 0.016;
const LARGEST_TURN = (55 * Math.PI) / 180;

export function anatomyDoubts(innerSkull: Mesh, thicknesses: readonly VaultThickness[]): string[] {
  const doubts = thicknesses.flatMap(({ tissue, median: thickness }) => {
    const [least, most] = USUAL_THICKNESS[tissue];
    if (thickness >= least && thickness <= most) return [];
    return `The ${tissue.replace("csf", "CSF")} is ${inMm(thickness)} thick at the median, where ${inMm(least)} to ${inMm(most)} is usual.`;
  });
  const capacity = Math.round(1e6 * signedVolume(innerSkull));
  if (capacity < USUAL_CAPACITY[0] || capacity > USUAL_CAPACITY[1])
    doubts.push(`The skull holds ${capacity} ml, where ${USUAL_CAPACITY.join(" to ")} ml is usual after infancy.`);
  return doubts;
}

export function shapeDoubts({ misfit, worst, turn }: TemplateFit, followsRas: boolean): string[] {
  if (!(misfit <= MISFITS.useless))
    return ["The inner skull has not the shape of a human one, so the study has no lobes, and no estimated landmarks."];
  const doubts: string[] = [];
  if (misfit > MISFITS.doubtful || worst.distance > LARGEST_BULGE)
    doubts.push(
      `The inner skull has an unusual shape: it is ${inMm(worst.distance)} from a typical one at ` +
        `${placeInMm(worst.position)}. A lesion, an operation or a fault of the segmentation would do that.`,
    );
  if (followsRas && turn > LARGEST_TURN)
    doubts.push(
      `The head is turned ${Math.round((turn * 180) / Math.PI)}° from upright. ` +
        "If the image's header has its axes wrong, left and right may be exchanged too.",
    );
  return doubts;
}

/** A place where an image ends within `reach` of a surface, if it does so at more than a few vertices above a height. */
function cutOff(image: Volume, mesh: Mesh, reach: number, above = -Infinity): Vec3 | undefined {
  const toVoxel = invertAffine(image.toWorld);
  const centre = meanPoint(mesh.vertices);
  const vertices = pointsOf(mesh.vertices).filter((vertex) => vertex[2] > above);
  const cut = vertices.filter((vertex) => {
    const beyond = addScaled(vertex, normalize(subtract(vertex, centre)), reach);
    return !isWithin(image.size, ...applyAffine(toVoxel, beyond));
  });
  // The brainstem leaves many an image.
  return cut.length > 0.02 * vertices.length ? cut[0] : undefined;
}

/** Whether the image is fine enough, and holds the whole brain and the upper head. */
export function imageDoubts(image: Volume, innerSkull: Mesh, scalp: Mesh): string[] {
  const doubts: string[] = [];
  const voxel = voxelSize(image);
  if (Math.max(...voxel) > FINE_VOXEL)
    doubts.push(`Voxels of ${voxel.map(inMm).join(" × ")} are too coarse to show the skull's thickness well.`);
  const inSkull = cutOff(image, innerSkull, 0.003);
  const cut = inSkull ?? cutOff(image, scalp, 0.001, meanPoint(innerSkull.vertices)[2]);
  if (cut) {
    const tissue = inSkull ? "skull" : "scalp";
    doubts.push(`The image ends within the ${tissue} near ${placeInMm(cut)}, so the head is cut short there.`);
  }
  return doubts;
}

/** Whether a scalp that did not come from an image lies on that image's edge, between bright skin and dark air. */
export function alignmentDoubts({ file, value: image }: From<Volume>, scalp: Mesh): string[] {
  const misfit = scalpMisfit(image, scalp);
  return misfit ? [`${file}: ${misfit} Check that the two are of one head, in one frame.`] : [];
}
