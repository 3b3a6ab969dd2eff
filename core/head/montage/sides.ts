import { InputError } from "../../errors.js";
import { listOf } from "../../formats/messages.js";
import { IDENTITY_AFFINE } from "../../geometry/affine.js";
import { extent } from "../../geometry/bounds.js";
import { icosphere } from "../../geometry/icosphere.js";
import { TriangleTree } from "../../geometry/triangle-tree.js";
import { maximum, median } from "../../math/statistics.js";
import type { Task } from "../../task.js";
import { inMm } from "../../units.js";
import { fiducialPairs, LOOSE_CAP, medianGap, type Cap, type Wearer } from "./cap.js";
import type { Landmarks } from "./landmarks.js";
import { fitNames, type NameFit } from "./name-fit.js";
import { missesOf } from "./similarity.js";
import { sitesOf } from "./sites.js";
import { standardPositions } from "./standard.js";

export const MIRRORED = "By their names the electrodes are a mirror image of a head: left and right are swapped.";

/** As shares of the head's size: for an adult, about 20 and 40 mm. */
const OFF = 0.1;
const FAR_OFF = 0.2;

/** On the unit sphere, where the ring through T7 is the equator; and the length of a head with that girth. */
const SPHERE_LANDMARKS: Landmarks = {
  nasion: [0, 0.92, -0.38],
  lpa: [-0.92, 0, -0.38],
  rpa: [0.92, 0, -0.38],
  inion: [0, -0.92, -0.38],
};
const SPHERE_SIZE = 2.2;

/** Compares a cap with the standard positions on this head, or on a sphere if it has no landmarks. */
export function consultNames(cap: Cap, { scalp, size, landmarks }: Wearer, task: Task): NameFit | undefined {
  const known = sitesOf(cap.names).filter(Boolean).length;
  if (known === 0) return undefined;
  const standard = landmarks
    ? standardPositions(cap.names, scalp, landmarks)
    : standardPositions(cap.names, new TriangleTree(icosphere(2)), SPHERE_LANDMARKS);
  const fit = fitNames(cap.names, cap.points, standard, landmarks ? size : SPHERE_SIZE);
  if (!fit && known >= 8) {
    task.warn(
      `${cap.file}: The electrodes have 10-20 names, but do not lie as those names say. Check that names and positions belong together.`,
    );
  } else if (fit && fit.strays.length > 0) {
    task.warn(
      `${cap.file}: These lie far from where their names say: ${listOf(fit.strays)}. Check that they are not swapped or mislabelled.`,
    );
  }
  return fit;
}

/** For a cap that is said to be in the head's frame. A mirrored or turned cap still lies close to the scalp. */
export function checkSides(cap: Cap, wearer: Wearer, task: Task): void {
  const { file } = cap;
  const fit = consultNames(cap, wearer, task);
  if (fit?.mirrored) {
    if (wearer.landmarks) {
      throw new InputError({
        file,
        cause: MIRRORED,
        remedy: 'Correct the sign of the axis, or set "align": "rigid" if the names are right.',
      });
    }
    task.warn(
      `${file}: ${MIRRORED} That is right only if the meshes are mirrored too. Give "landmarks" in the study to have it checked.`,
    );
  }
  // A cap in the wrong unit is left to the check of sizes, which names the unit that would fit.
  const span = extent(cap.points.flat()) / wearer.size;
  if (!wearer.landmarks || !(span > 0.2 && span < 2)) return;
  const fiducialMiss = maximum(missesOf(fiducialPairs(cap, wearer), IDENTITY_AFFINE));
  const nameMiss = fit ? median(missesOf(fit.pairs, IDENTITY_AFFINE)) : 0;
  const miss = Math.max(fiducialMiss, nameMiss);
  if (miss < OFF * wearer.size) return;
  const finding =
    fiducialMiss > nameMiss
      ? `The file's fiducials lie up to ${inMm(miss)} from the head's landmarks.`
      : `At the median, the electrodes lie ${inMm(miss)} from where their names say.`;
  // Landmarks are defined in several ways, so a moderate miss alone proves nothing.
  if (miss > FAR_OFF * wearer.size || medianGap(cap.points, IDENTITY_AFFINE, wearer.scalp) > LOOSE_CAP * wearer.size) {
    throw new InputError({
      file,
      cause: `${finding} They seem to be in another frame.`,
      remedy:
        'Give the electrodes a "transform" in the study, or "align": "rigid" ("scaled" on a head that is not their own).',
    });
  }
  task.warn(`${file}: ${finding} Check the landmarks, and that the electrodes are in the head's frame.`);
}
