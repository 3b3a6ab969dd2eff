// What a fit went by, how well it did, and whether that is well enough.
import { advise, by } from "../../advice.js";
import { applyAffine, type Affine } from "../../geometry/affine.js";
import { determinant } from "../../geometry/matrix3.js";
import { add, addScaled, dot, norm, subtract } from "../../geometry/vector.js";
import { median } from "../../math/statistics.js";
import { warnWith, type Task } from "../../task.js";
import { inMm } from "../../units.js";
import { undueTurn } from "./askew.js";
import { headAxes } from "./axes.js";
import { LOOSE_CAP, medianGap, type Cap, type Wearer } from "./cap.js";
import type { NamedPair } from "./name-fit.js";
import { missesOf } from "./similarity.js";

/** What a fit goes by, besides the scalp. */
export interface Guides {
  readonly fiducials: readonly NamedPair[];
  readonly names: readonly NamedPair[];
}

export interface Fit {
  readonly affine: Affine;
  readonly guides: Guides;
}

// As shares of the head's size, which for an adult is about 220 mm.
const FIDUCIAL_MISS = 0.1;
/** The conventions for the ear points differ mostly in height, by up to 25 mm, and alike for both ears. */
const EAR_CONVENTION = 0.05;
/** For a cap that was fitted by its names, and for one that shows how it was really worn. */
const NAME_MISS = { fitted: 0.08, worn: 0.11 };

export const factorOf = ({ linear }: Affine): number => Math.cbrt(Math.abs(determinant(linear)));

/** A clause for each fiducial that lies too far from its landmark. */
export function fiducialFaults(fiducials: readonly NamedPair[], affine: Affine, { size, landmarks }: Wearer): string[] {
  if (fiducials.length === 0 || !landmarks) return [];
  const up = headAxes(landmarks).axes[2];
  const offsets = fiducials.map(({ from, to }) => subtract(applyAffine(affine, from), to));
  const height = dot(add(offsets[1], offsets[2]), up) / 2;
  const shared = Math.sign(height) * Math.min(Math.abs(height), EAR_CONVENTION * size);
  return fiducials.flatMap(({ name }, at) => {
    const miss = norm(addScaled(offsets[at], up, name === "nasion" ? 0 : -shared));
    return miss > FIDUCIAL_MISS * size ? `the ${name} misses by ${inMm(norm(offsets[at]))}` : [];
  });
}

/** A clause, if the electrodes as a whole are not where their names say. */
export function nameFault(
  names: readonly NamedPair[],
  affine: Affine,
  wearer: Wearer,
  byNames: boolean,
): string | undefined {
  const turn = undueTurn(names, affine, wearer);
  if (turn) return `they are turned by ${turn}° from their standard places`;
  const [miss, limit] = [median(missesOf(names, affine)), byNames ? NAME_MISS.fitted : NAME_MISS.worn];
  return miss > limit * wearer.size ? `they lie ${inMm(miss)} from their standard places at the median` : undefined;
}

/** A fit is checked against all the fiducials and names, whichever it went by. */
export function reportFit(
  { file, points }: Cap,
  wearer: Wearer,
  { fiducials, names }: Guides,
  { affine, guides }: Fit,
  task: Task,
): void {
  const byNames = guides.names.length > 0;
  const basis = [
    guides.fiducials.length > 0 && "their fiducials",
    byNames && `${names.length} standard names`,
    "the scalp's shape",
  ];
  const misses = missesOf(fiducials, affine);
  const factor = Number(factorOf(affine).toPrecision(3));
  const findings = [
    `${file}: Fitted the electrodes by ${basis.filter(Boolean).join(" and ")}.`,
    factor !== 1 && `They were scaled by ${factor}.`,
    fiducials.length > 0 &&
      `The fiducials miss by ${fiducials.map(({ name }, at) => `${inMm(misses[at])} (${name})`).join(", ")}.`,
    names.length > 0 && `They lie ${inMm(median(missesOf(names, affine)))} from their standard places at the median.`,
  ];
  task.note(findings.filter(Boolean).join(" "));
  const gap = medianGap(points, affine, wearer.scalp);
  const faults = [
    gap > LOOSE_CAP * wearer.size && `the electrodes stay ${inMm(gap)} from the scalp at the median`,
    nameFault(names, affine, wearer, byNames),
    ...fiducialFaults(fiducials, affine, wearer),
  ].filter(Boolean);
  if (faults.length > 0) {
    warnWith(
      task,
      `${file}: The fit is poor: ${faults.join(", and ")}.`,
      advise`Check the landmarks${by("landmarks")}, and that the file belongs to this head${by("electrodes")}.`,
    );
  }
}
