import { InputError } from "../../errors.js";
import { applyAffine, IDENTITY_AFFINE, type Affine } from "../../geometry/affine.js";
import { meanPoint } from "../../geometry/bounds.js";
import { determinant, IDENTITY } from "../../geometry/matrix3.js";
import { cross, distance, norm, subtract } from "../../geometry/vector.js";
import { maximum, median } from "../../math/statistics.js";
import type { Task } from "../../task.js";
import { inMm, METRES_PER } from "../../units.js";
import { headAxes } from "./axes.js";
import { blindStart } from "./blind-start.js";
import { facesElsewhere, fiducialPairs, LOOSE_CAP, medianGap, type Cap, type Wearer } from "./cap.js";
import type { NamedPair, NameFit } from "./name-fit.js";
import { refineOnScalp } from "./refine.js";
import { BELOW_EARS, consultNames, liesBelowEars, MIRRORED, SCRAMBLED } from "./sides.js";
import { fitSimilarity, missesOf } from "./similarity.js";

export interface FitOptions {
  /** Whether the cap may grow, shrink and stretch, as it must on a head that is not its own. */
  readonly scaled: boolean;
  /** The file gave only directions. */
  readonly fromAngles: boolean;
}

/** What a fit goes by, besides the scalp. */
interface Guides {
  readonly fiducials: readonly NamedPair[];
  readonly names: readonly NamedPair[];
  /** What the names say of the cap as a whole. */
  readonly mirrored: boolean;
  readonly scrambled: boolean;
}

/** How far, in metres, each usually lies from its ideal place. The ear points are defined in several ways. */
const NASION_SPREAD = 0.003;
const EAR_SPREAD = 0.01;
const NAME_SPREAD = 0.012;
/** A cap is left as it is if it lies this near to what its names and fiducials say, and this near to the scalp. */
const SAME_FRAME = 0.015;
const ON_OWN_SCALP = 0.003;
const ON_TEMPLATE = 0.0015;
/** Head shapes from a scanner have more points than a fit needs. */
const MOST_SHAPE_POINTS = 500;

/** Three points fit their mirror image as well, so the electrodes must confirm which ear is which. */
function checkEars(cap: Cap, fiducials: readonly NamedPair[], named: NameFit | undefined): void {
  const refusal = (cause: string): InputError =>
    new InputError({ file: cap.file, cause, remedy: "Check the file's fiducials, and the signs of its axes." });
  if (!named && liesBelowEars(cap)) throw refusal(BELOW_EARS);
  if (fiducials.length === 0) return;
  const [nasion, lpa, rpa] = fiducials;
  const up = cross(subtract(rpa.from, lpa.from), subtract(nasion.from, lpa.from));
  if (!(norm(up) > 0.2 * distance(rpa.from, lpa.from) ** 2))
    throw refusal("The nasion and the two ear points lie on one line.");
  const left = named && applyAffine(named.affine, lpa.from);
  if (left && distance(left, rpa.to) < distance(left, lpa.to))
    throw refusal(
      "The left ear point lies among the electrodes of the right side: the names or the fiducials are swapped.",
    );
}

function checkSize(factor: number, { file, unit }: Cap): void {
  const fits = (ratio: number): boolean => ratio > 0.75 && ratio < 1.33;
  if (fits(factor)) return;
  const better = Object.entries(METRES_PER).find(([, metres]) => fits((factor * METRES_PER[unit]) / metres))?.[0];
  throw new InputError({
    file,
    cause: `The head is ${Number(factor.toPrecision(3))} times the size of the electrodes, which were read as ${unit}.`,
    remedy: better
      ? `They would fit if read as ${better}: give the electrodes "units": "${better}".`
      : 'If they are a template, set "align": "scaled".',
  });
}

/** For a fit that neither fiducials nor names guide. */
function warnOfAssumedAxes({ file, axes }: Cap, { landmarks }: Wearer, { fromAngles }: FitOptions, task: Task): void {
  if (fromAngles && landmarks) return;
  const lack = landmarks ? "The file has neither fiducials nor 10-20 names" : 'The study has no "landmarks"';
  const assumed = fromAngles
    ? "the head's axes were taken to point right, forward and up"
    : `the file's axes were taken to be those of ${axes && landmarks ? "the frame that it names" : "the head"}`;
  task.warn(`${file}: ${lack}, so ${assumed}. Left and right could not be checked, nor the cap's tilt.`);
}

function reportFit(
  { file, points }: Cap,
  { scalp, size }: Wearer,
  { fiducials, names }: Guides,
  affine: Affine,
  task: Task,
): void {
  const basis = [
    fiducials.length > 0 && "their fiducials",
    names.length > 0 && `${names.length} standard names`,
    "the scalp's shape",
  ];
  const misses = missesOf(fiducials, affine);
  const nameMiss = median(missesOf(names, affine));
  const factor = Number(Math.cbrt(Math.abs(determinant(affine.linear))).toPrecision(3));
  const findings = [
    `${file}: Fitted the electrodes by ${basis.filter(Boolean).join(" and ")}.`,
    factor !== 1 && `They were scaled by ${factor}.`,
    fiducials.length > 0 &&
      `The fiducials miss by ${fiducials.map(({ name }, at) => `${inMm(misses[at])} (${name})`).join(", ")}.`,
    names.length > 0 && `They lie ${inMm(nameMiss)} from their standard places at the median.`,
  ];
  task.note(findings.filter(Boolean).join(" "));
  const gap = medianGap(points, affine, scalp);
  const faults = [
    gap > LOOSE_CAP * size && `the electrodes stay ${inMm(gap)} from the scalp at the median`,
    maximum(misses) > 0.1 * size && `a fiducial misses by ${inMm(maximum(misses))}`,
    nameMiss > 0.08 * size && `they lie ${inMm(nameMiss)} from their standard places at the median`,
  ].filter(Boolean);
  if (faults.length > 0) {
    task.warn(
      `${file}: The fit is poor: ${faults.join(", and ")}. Check the landmarks, and that the file belongs to this head.`,
    );
  }
}

function chooseGuides(cap: Cap, wearer: Wearer, scaled: boolean, task: Task): Guides {
  const verdict = consultNames(cap, wearer, task);
  const scrambled = verdict === "scrambled";
  const named = scrambled ? undefined : verdict;
  const fiducials = fiducialPairs(cap, wearer);
  checkEars(cap, fiducials, named);
  if (named?.mirrored && !wearer.landmarks) {
    throw new InputError({
      file: cap.file,
      cause: MIRRORED,
      remedy: 'Correct the sign of the axis, or give the head\'s "landmarks" in the study.',
    });
  }
  // On the patient's own head the fiducials say more than the names, which only tell where a cap should have sat.
  const useNames = wearer.landmarks && (scaled || fiducials.length === 0);
  return { fiducials, names: useNames ? (named?.pairs ?? []) : [], mirrored: named?.mirrored ?? false, scrambled };
}

/** The map that puts a cap on a head: by its fiducials or its 10-20 names, and then by the shape of the scalp. */
export function coregister(cap: Cap, wearer: Wearer, options: FitOptions, task: Task): Affine {
  const { scalp, landmarks } = wearer;
  const { scaled } = options;
  const guides = chooseGuides(cap, wearer, scaled, task);
  const { mirrored, fiducials, names } = guides;
  const pairs = [...fiducials, ...names];

  // A cap that is in the head's frame already knows better than its names where it sat.
  const agrees =
    pairs.length > 0 ? median(missesOf(pairs, IDENTITY_AFFINE)) < SAME_FRAME : !facesElsewhere(cap, wearer);
  const gap = agrees && !mirrored && !options.fromAngles ? medianGap(cap.points, IDENTITY_AFFINE, scalp) : Infinity;
  if (gap < (scaled ? ON_TEMPLATE : ON_OWN_SCALP)) {
    task.note(`${cap.file}: The electrodes already lie on the scalp, and were taken to be in the head's frame.`);
    return IDENTITY_AFFINE;
  }

  if (guides.scrambled && fiducials.length === 0) {
    const remedy = "Check that each name stands beside its own position, and that angles are BESA's, in degrees.";
    throw new InputError({ file: cap.file, cause: `${SCRAMBLED} They cannot be fitted to a head.`, remedy });
  }

  const start = pairs.length > 0 ? fitSimilarity(pairs, { scaled, mirrored }) : blindStart(cap, wearer, options);
  if (!scaled) checkSize(start.factor, cap);
  if (pairs.length === 0) warnOfAssumedAxes(cap, wearer, options, task);
  if (mirrored) {
    task.warn(
      `${cap.file}: The file is a mirror image of a head. It was mirrored back, so that the odd numbers are on the left. ` +
        "If it is the names that are swapped, the result is on the wrong side.",
    );
  }

  // A cap sits askew as a whole, so many names tell no more than a few; on its own head the scalp tells more still.
  const nameSpread = NAME_SPREAD * Math.sqrt(Math.max(1, names.length / (scaled ? 64 : 16)));
  // Names are used beside fiducials only on another head, whose ears tell no more than they do.
  const fiducialSpread = (name: string): number =>
    names.length > 0 ? NAME_SPREAD : name === "nasion" ? NASION_SPREAD : EAR_SPREAD;
  const stride = Math.ceil(cap.headShape.length / MOST_SHAPE_POINTS);
  const affine = refineOnScalp(start, {
    scalp,
    points: [...cap.points, ...cap.headShape.filter((_, at) => at % stride === 0)],
    centre: meanPoint(scalp.mesh.vertices),
    anchors: [
      ...fiducials.map((pair) => ({ ...pair, spread: fiducialSpread(pair.name) })),
      ...names.map((pair) => ({ ...pair, spread: nameSpread })),
    ],
    stretch: scaled ? (landmarks ? headAxes(landmarks).axes : IDENTITY) : undefined,
  });
  reportFit(cap, wearer, guides, affine, task);
  return affine;
}
