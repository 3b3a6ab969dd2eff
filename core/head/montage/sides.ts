import { InputError } from "../../errors.js";
import { listOf } from "../../formats/text.js";
import { icosphere } from "../../geometry/icosphere.js";
import { TriangleTree } from "../../geometry/triangle-tree.js";
import { distance } from "../../geometry/vector.js";
import { maximum, median } from "../../statistics.js";
import type { Task } from "../../task.js";
import { inMm } from "../../units.js";
import { fiducialPairs, type Cap, type Wearer } from "./cap.js";
import { fitNames, type NameFit } from "./name-fit.js";
import { sitesOf } from "./sites.js";
import { standardPositions } from "./standard.js";

const ALIGN = 'Give the electrodes a "transform", or "align": "rigid", in the study.';

/** As shares of the head's size: for an adult, about 20 and 40 mm. */
const OFF = 0.1;
const FAR_OFF = 0.2;

/** Compares a cap with the standard positions on this head, or on a sphere if it has no landmarks. */
export function consultNames(cap: Cap, { scalp, size, landmarks }: Wearer, task: Task): NameFit | undefined {
  const known = sitesOf(cap.names).filter(Boolean).length;
  if (known === 0) return undefined;
  const standard = landmarks
    ? standardPositions(cap.names, scalp, landmarks)
    : standardPositions(cap.names, new TriangleTree(icosphere(2)), {
        nasion: [0, 0.92, -0.38],
        lpa: [-0.92, 0, -0.38],
        rpa: [0.92, 0, -0.38],
        inion: [0, -0.92, -0.38],
      });
  const fit = fitNames(cap.names, cap.points, standard, landmarks ? size : 2.2);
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
    const cause = "By their names the electrodes are a mirror image of a head: left and right are swapped.";
    if (wearer.landmarks) {
      throw new InputError({
        file,
        cause,
        remedy: 'Correct the sign of the axis, or set "align": "rigid" if the names are right.',
      });
    }
    task.warn(
      `${file}: ${cause} That is right only if the meshes are mirrored too. Give "landmarks" in the study to have it checked.`,
    );
  }
  // A cap in the wrong unit is left to the check of sizes, which names the unit that would fit.
  if (!wearer.landmarks || !(median(cap.points.map((point) => wearer.scalp.distance(...point))) < OFF * wearer.size))
    return;
  const misses = (pairs: NameFit["pairs"]): number[] => pairs.map(({ from, to }) => distance(from, to));
  const findings: [miss: number, text: string][] = [
    [maximum(misses(fiducialPairs(cap, wearer))), "The file's fiducials lie up to # from the head's landmarks."],
    [fit ? median(misses(fit.pairs)) : 0, "At the median, the electrodes lie # from where their names say."],
  ];
  for (const [miss, text] of findings) {
    if (miss < OFF * wearer.size) continue;
    const cause = `${text.replace("#", inMm(miss))} They seem to be in another frame.`;
    if (miss > FAR_OFF * wearer.size) throw new InputError({ file, cause, remedy: ALIGN });
    task.warn(`${file}: ${cause} ${ALIGN}`);
  }
}
