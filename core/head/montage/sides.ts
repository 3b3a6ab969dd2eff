import { advise, by } from "../../advice.js";
import { InputError } from "../../errors.js";
import { applyAffine, IDENTITY_AFFINE } from "../../geometry/affine.js";
import { extent, meanPoint } from "../../geometry/bounds.js";
import { icosphere } from "../../geometry/icosphere.js";
import { TriangleTree } from "../../geometry/triangle-tree.js";
import { dot, norm, subtract, type Vec3 } from "../../geometry/vector.js";
import { maximum, median } from "../../math/statistics.js";
import { hasFiducials, type Landmarks } from "../../model/landmarks.js";
import { sitesOf } from "../../model/names/sites.js";
import { warnWith, type Task } from "../../task.js";
import { inMm, METRES_PER } from "../../units.js";
import { excerpt, listed } from "../../words.js";
import { undueTurn } from "./askew.js";
import { headAxes } from "./axes.js";
import { facesElsewhere, fiducialPairs, LOOSE_CAP, medianGap, GIVE_MENDED_FILE, type Cap, type Wearer } from "./cap.js";
import { ENOUGH_NAMES, fitNames, type NameFit } from "./name-fit.js";
import { missesOf } from "./similarity.js";
import { standardPositions } from "./standard.js";
import { checkUnnamedSides } from "./unnamed-sides.js";

export const MIRRORED = "By their names the electrodes are a mirror image of a head: left and right are swapped.";
export const BELOW_EARS =
  "The electrodes lie below the nasion and the ears: the ear points are swapped, or an axis is mirrored.";
export const SCRAMBLED = "The electrodes have 10-20 names, but do not lie as those names say.";

/** As shares of the head's size: for an adult, about 15, 20 and 40 mm. */
const OFF_MIDLINE = 0.075;
const OFF = 0.1;
const FAR_OFF = 0.2;

const ALIGN = advise`Give them a transform${by("electrodes.transform")}, or have them fitted to the scalp${by("electrodes.align", "rigid")}, and scaled too if the head is not their own${by("electrodes.align", "scaled")}.`;

/** Stands in for a head without landmarks: the ring through T7 is its equator, and `size` the length of such a head. */
function unitSphere(): Required<Wearer> {
  const landmarks: Landmarks = {
    nasion: [0, 0.92, -0.38],
    lpa: [-0.92, 0, -0.38],
    rpa: [0.92, 0, -0.38],
    inion: [0, -0.92, -0.38],
  };
  return { scalp: new TriangleTree(icosphere(2)), size: 2.2, landmarks };
}

/** The electrodes on the other side than their names say. Fp1 and Fp2 are too close for their distance to show a swap. */
function crossedNames({ pairs, affine }: NameFit, { landmarks, size }: Required<Wearer>): string[] {
  const { axes, centre } = headAxes(landmarks);
  const sideOf = (point: Vec3): number => {
    const right = dot(subtract(point, centre), axes[0]);
    return Math.abs(right) > OFF_MIDLINE * size ? Math.sign(right) : 0;
  };
  return pairs.filter(({ from, to }) => sideOf(applyAffine(affine, from)) * sideOf(to) < 0).map(({ name }) => name);
}

/** Compares a cap with the standard positions. "scrambled" means that its names describe no head in any frame. */
export function consultNames(cap: Cap, wearer: Wearer, task: Task): NameFit | "scrambled" | undefined {
  const known = sitesOf(cap.names).filter(Boolean).length;
  if (known === 0) return undefined;
  const head = wearer.landmarks ? { ...wearer, landmarks: wearer.landmarks } : unitSphere();
  const fit = fitNames(cap.names, cap.points, standardPositions(cap.names, head.scalp, head.landmarks), head.size);
  if (!fit) {
    if (known < ENOUGH_NAMES) return undefined;
    warnWith(
      task,
      `${cap.file}: ${SCRAMBLED}`,
      advise`Check that names and positions belong together. ${GIVE_MENDED_FILE}`,
    );
    return "scrambled";
  }
  const strays = [...new Set([...fit.strays, ...crossedNames(fit, head)])];
  if (strays.length > 0) {
    warnWith(
      task,
      `${cap.file}: These lie far from where their names say: ${listed(strays.map(excerpt), 8)}.`,
      advise`Check that they are not swapped or mislabelled. ${GIVE_MENDED_FILE}`,
    );
  }
  return fit;
}

/** Whether the cap's own fiducials put it under the chin, as those of a mirror image do. */
export function liesBelowEars({ fiducials, points }: Cap): boolean {
  if (!hasFiducials(fiducials) || points.length === 0) return false;
  const { axes, centre } = headAxes(fiducials);
  return dot(subtract(meanPoint(points.flat()), centre), axes[2]) < 0;
}

/**
 * Without landmarks, a mirrored cap cannot be told from a whole model in a left-handed frame. The leadfield of such a
 * model is right. A source is reported on the wrong side either way.
 */
function checkMirror(cap: Cap, fit: NameFit | undefined, wearer: Wearer, forLeadfield: boolean, task: Task): void {
  if (!(fit ? fit.mirrored : liesBelowEars(cap))) return;
  const { file } = cap;
  const cause = fit ? MIRRORED : BELOW_EARS;
  if (wearer.landmarks) {
    const remedy = fit
      ? advise`Correct the sign of the axis or, if the names are right, have them fitted${by("electrodes.align", "rigid")}.`
      : advise`Correct the sign of the axis. ${GIVE_MENDED_FILE}`;
    throw new InputError({ file, cause, ...remedy });
  }
  if (fit && fit.pairs.length < ENOUGH_NAMES)
    warnWith(
      task,
      `${file}: ${cause} Only ${fit.pairs.length} names say so.`,
      advise`Give the landmarks${by("landmarks")} to settle it.`,
    );
  else if (forLeadfield)
    task.warn(`${file}: ${cause} The leadfield is right only if the meshes are mirrored too. Localising is refused.`);
  else {
    const remedy =
      "Correct the sign of the axis: in this file, or in all of the study's if the meshes are mirrored too.";
    throw new InputError({ file, cause, remedy });
  }
}

function isUnitSphere({ points, unit }: Cap): boolean {
  return points.length > 3 && points.every((point) => Math.abs(norm(point) / METRES_PER[unit] - 1) < 0.02);
}

/** For a cap that is said to be in the head's frame. A mirrored or turned cap still lies close to the scalp. */
export function checkSides(cap: Cap, wearer: Wearer, forLeadfield: boolean, task: Task): void {
  const { file } = cap;
  const named = consultNames(cap, wearer, task);
  const fit = named === "scrambled" ? undefined : named;
  checkMirror(cap, fit, wearer, forLeadfield, task);
  const span = extent(cap.points.flat()) / wearer.size;
  const fitsHead = span > 0.2 && span < 2;
  if (!fitsHead && isUnitSphere(cap)) {
    const cause = "The electrodes lie on a sphere of radius 1, so they are directions and have no unit.";
    throw new InputError({ file, cause, ...advise`Have them scaled to the head${by("electrodes.align", "scaled")}.` });
  }
  // A cap in the wrong unit is left to the check of sizes, which names the unit that would fit.
  if (!fitsHead) return;
  if (!fit) checkUnnamedSides(cap, wearer, IDENTITY_AFFINE, true, task);
  if (!wearer.landmarks) return;
  const fiducials = fiducialPairs(cap, wearer);
  if (!fit && fiducials.length === 0 && facesElsewhere(cap, wearer)) {
    const cause = "In the frame that the file names, the nose points another way than the head's does.";
    throw new InputError({ file, cause, ...ALIGN });
  }
  const fiducialMiss = maximum(missesOf(fiducials, IDENTITY_AFFINE));
  const nameMiss = fit ? median(missesOf(fit.pairs, IDENTITY_AFFINE)) : 0;
  const miss = Math.max(fiducialMiss, nameMiss);
  const check = advise`Check the landmarks${by("landmarks")}, and that the electrodes are in the head's frame, or have them fitted${by("electrodes.align")}.`;
  if (miss < OFF * wearer.size) {
    const turn = fit && undueTurn(fit.pairs, IDENTITY_AFFINE, wearer);
    if (turn) warnWith(task, `${file}: The electrodes are turned by ${turn}° from where their names say.`, check);
    return;
  }
  const finding =
    fiducialMiss > nameMiss
      ? `The file's fiducials lie up to ${inMm(miss)} from the head's landmarks.`
      : `At the median, the electrodes lie ${inMm(miss)} from where their names say.`;
  // Landmarks are defined in several ways, so a moderate miss alone proves nothing.
  if (miss > FAR_OFF * wearer.size || medianGap(cap.points, IDENTITY_AFFINE, wearer.scalp) > LOOSE_CAP * wearer.size)
    throw new InputError({ file, cause: `${finding} They seem to be in another frame.`, ...ALIGN });
  warnWith(task, `${file}: ${finding}`, check);
}
