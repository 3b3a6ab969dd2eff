import { advise, by } from "../../advice.js";
import { InputError } from "../../errors.js";
import { applyAffine, IDENTITY_AFFINE, invertAffine, type Affine } from "../../geometry/affine.js";
import { meanPoint } from "../../geometry/bounds.js";
import { applyMatrix, determinant, IDENTITY } from "../../geometry/matrix3.js";
import { cross, distance, norm, subtract } from "../../geometry/vector.js";
import { median } from "../../math/statistics.js";
import { hasFiducials } from "../../model/landmarks.js";
import { warnWith, type Task } from "../../task.js";
import { inPercent, METRES_PER } from "../../units.js";
import { headAxes } from "./axes.js";
import { blindStart, FEWEST_FOR_SHAPE } from "./blind-start.js";
import {
  crownOf,
  facesElsewhere,
  fiducialPairs,
  IF_NOT_OWN,
  medianGap,
  GIVE_MENDED_FILE,
  type Cap,
  type Wearer,
} from "./cap.js";
import { heightsOf, unevenness } from "./displaced.js";
import { factorOf, fiducialFaults, nameFault, reportFit, type Fit, type Guides } from "./fit-report.js";
import { ENOUGH_NAMES, type NamedPair, type NameFit } from "./name-fit.js";
import { refineOnScalp } from "./refine.js";
import { BELOW_EARS, consultNames, liesBelowEars, MIRRORED, SCRAMBLED } from "./sides.js";
import { fitSimilarity, missesOf } from "./similarity.js";
import { checkUnnamedSides } from "./unnamed-sides.js";

export interface FitOptions {
  /** Whether the cap may grow, shrink and stretch, as it must on a head that is not its own. */
  readonly scaled: boolean;
  /** The file gave only directions. */
  readonly fromAngles: boolean;
}

interface Evidence extends Guides {
  /** What the names say of the cap as a whole. */
  readonly mirrored: boolean;
  readonly scrambled: boolean;
  readonly isNamed: boolean;
}

/** How far, in metres, each usually lies from its ideal place. The ear points are defined in several ways. */
const NASION_SPREAD = 0.003;
const EAR_SPREAD = 0.01;
const NAME_SPREAD = 0.012;
/** A cap is left as it is if it lies this near to what its names and fiducials say, and this near to the scalp. */
const SAME_FRAME = 0.015;
const ON_OWN_SCALP = 0.003;
const ON_TEMPLATE = 0.0015;
/** Nine tenths of a head's own cap lie at the same height over its scalp, to within this. */
const SNUG = 0.005;
/** Head shapes from a scanner have more points than a fit needs. */
const MOST_SHAPE_POINTS = 500;
/** A head's size over that of its own cap, which hair and the electrodes' housings lift by up to 8 mm. */
const OWN_SIZE = [0.91, 1.05];

/** Three points fit their mirror image as well, so the electrodes must confirm which ear is which. */
function checkEars(cap: Cap, fiducials: readonly NamedPair[], named: NameFit | undefined): void {
  const refusal = (cause: string): InputError =>
    new InputError({
      file: cap.file,
      cause,
      ...advise`Check the file's fiducials, and the signs of its axes. ${GIVE_MENDED_FILE}`,
    });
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
    ...(better
      ? advise`They would fit if read as ${better}${by("electrodes.units", better)}.`
      : advise`If they are a template, have them scaled${by("electrodes.align", "scaled")}.`),
  });
}

/** For a fit that neither fiducials nor names guide. */
function warnOfAssumedAxes({ file, axes }: Cap, { landmarks }: Wearer, { fromAngles }: FitOptions, task: Task): void {
  if (fromAngles && landmarks) return;
  const lack = landmarks ? "The file has neither fiducials nor 10-20 names" : "The study has no landmarks";
  const assumed = fromAngles
    ? "the head's axes were taken to point right, forward and up"
    : `the file's axes were taken to be those of ${axes && landmarks ? "the frame that it names" : "the head"}`;
  warnWith(
    task,
    `${file}: ${lack}, so ${assumed}. Left and right could not be checked, nor the cap's tilt.`,
    landmarks ? advise`Give a file that has them${by("electrodes")}.` : advise`Give them${by("landmarks")}.`,
  );
}

function gatherEvidence(cap: Cap, wearer: Wearer, task: Task): Evidence {
  const verdict = consultNames(cap, wearer, task);
  const scrambled = verdict === "scrambled";
  const named = scrambled ? undefined : verdict;
  const fiducials = fiducialPairs(cap, wearer);
  checkEars(cap, fiducials, named);
  if (named?.mirrored && !wearer.landmarks) {
    throw new InputError({
      file: cap.file,
      cause: MIRRORED,
      ...advise`Correct the sign of the axis, or give the head's landmarks${by("landmarks")}.`,
    });
  }
  const names = named && wearer.landmarks ? named.pairs : [];
  return { fiducials, names, mirrored: named?.mirrored ?? false, scrambled, isNamed: named !== undefined };
}

function refine(
  start: Affine,
  cap: Cap,
  { scalp, landmarks }: Wearer,
  { fiducials, names }: Guides,
  scaled: boolean,
): Affine {
  // A cap sits askew as a whole, so many names tell no more than a few; on its own head the scalp tells more still.
  const nameSpread = NAME_SPREAD * Math.sqrt(Math.max(1, names.length / (scaled ? 64 : 16)));
  // Names are used beside fiducials only on another head, whose ears tell no more than they do.
  const fiducialSpread = (name: string): number =>
    names.length > 0 ? NAME_SPREAD : name === "nasion" ? NASION_SPREAD : EAR_SPREAD;
  const stride = Math.ceil(cap.headShape.length / MOST_SHAPE_POINTS);
  return refineOnScalp(start, {
    scalp,
    points: [...cap.points, ...cap.headShape.filter((_, at) => at % stride === 0)],
    centre: meanPoint(scalp.mesh.vertices),
    anchors: [
      ...fiducials.map((pair) => ({ ...pair, spread: fiducialSpread(pair.name) })),
      ...names.map((pair) => ({ ...pair, spread: nameSpread })),
    ],
    stretch: scaled ? (landmarks ? headAxes(landmarks).axes : IDENTITY) : undefined,
  });
}

/** A scaled fit without its scaling about the head's centre, so that each electrode is projected to about the same place. */
function unscaled(fit: Affine, { points }: Cap, wearer: Wearer): Affine {
  const pairs = points.map((from) => ({ from, to: applyAffine(fit, from) }));
  const { linear } = fitSimilarity(pairs, { scaled: false, mirrored: determinant(fit.linear) < 0 });
  const { centre } = crownOf(wearer);
  return { linear, shift: subtract(centre, applyMatrix(linear, applyAffine(invertAffine(fit), centre))) };
}

/**
 * A rigid cap of another size or shape slides and rolls until one side of it lies on the scalp, and wrong fiducials
 * hold it askew. A scaled fit by the names does neither. This gives that fit's pose if the rigid one cannot be believed.
 */
function steadied(rigid: Affine, cap: Cap, wearer: Wearer, evidence: Evidence, task: Task): Fit | undefined {
  const { file, points } = cap;
  const { fiducials, names, mirrored } = evidence;
  const hasNames = names.length >= ENOUGH_NAMES;
  if (!hasNames && points.length < FEWEST_FOR_SHAPE) return undefined;
  const guides = hasNames ? { fiducials: [], names } : { fiducials, names: [] };
  const pairs = [...guides.fiducials, ...guides.names];
  const start = pairs.length > 0 ? fitSimilarity(pairs, { scaled: true, mirrored }) : rigid;
  const scaled = refine(start, cap, wearer, guides, true);
  const pose = { affine: unscaled(scaled, cap, wearer), guides };
  const factor = factorOf(scaled);
  if (factor < OWN_SIZE[0] || factor > OWN_SIZE[1]) {
    const size = `${inPercent(Math.abs(1 / factor - 1), 0)} too ${factor > 1 ? "small" : "large"}`;
    warnWith(task, `${file}: The electrodes outline a head that is ${size} to be this one.`, IF_NOT_OWN);
    return pose;
  }
  if (!hasNames) return undefined;
  const fault = nameFault(names, rigid, wearer, fiducials.length === 0);
  if (fiducials.length === 0) return fault ? pose : undefined;
  const fiducialsMeet = fiducialFaults(fiducials, rigid, wearer).length === 0;
  const [uneven, otherwise] = [rigid, pose.affine].map((affine) => unevenness(heightsOf(cap, affine, wearer), 0.9));
  if (!fault) return fiducialsMeet || uneven < otherwise ? undefined : pose;
  // A cap that was worn askew must stay so.
  if (fiducialsMeet && uneven < Math.min(SNUG, otherwise)) return undefined;
  warnWith(
    task,
    `${file}: When the electrodes are fitted by their fiducials ${fault}, so they were fitted by their names.`,
    advise`Check the landmarks${by("landmarks")}, the file's fiducials, and that the file belongs to this head${by("electrodes")}.`,
  );
  return pose;
}

function fitCap(cap: Cap, wearer: Wearer, options: FitOptions, evidence: Evidence, task: Task): Affine {
  const { scalp } = wearer;
  const { scaled } = options;
  const { mirrored, fiducials, names } = evidence;
  // On the patient's own head the fiducials say more than the names, which only tell where a cap should have sat.
  const guides = { fiducials, names: scaled || fiducials.length === 0 ? names : [] };
  const pairs = [...fiducials, ...guides.names];

  // A cap that is in the head's frame already knows better than its names where it sat.
  const agrees =
    pairs.length > 0 ? median(missesOf(pairs, IDENTITY_AFFINE)) < SAME_FRAME : !facesElsewhere(cap, wearer);
  const gap = agrees && !mirrored && !options.fromAngles ? medianGap(cap.points, IDENTITY_AFFINE, scalp) : Infinity;
  if (gap < (scaled ? ON_TEMPLATE : ON_OWN_SCALP) && !nameFault(names, IDENTITY_AFFINE, wearer, false)) {
    task.note(`${cap.file}: The electrodes already lie on the scalp, and were taken to be in the head's frame.`);
    return IDENTITY_AFFINE;
  }

  if (evidence.scrambled && fiducials.length === 0) {
    const remedy = "Check that each name stands beside its own position, and that angles are BESA's, in degrees.";
    throw new InputError({ file: cap.file, cause: `${SCRAMBLED} They cannot be fitted to a head.`, remedy });
  }

  const start = pairs.length > 0 ? fitSimilarity(pairs, { scaled, mirrored }) : blindStart(cap, wearer, options);
  if (!scaled) checkSize(start.factor, cap);
  if (pairs.length === 0) warnOfAssumedAxes(cap, wearer, options, task);
  if (mirrored) {
    warnWith(
      task,
      `${cap.file}: The file is a mirror image of a head. It was mirrored back, so that the odd numbers are on the left. If it is the names that are swapped, the result is on the wrong side.`,
      advise`Check which it is. ${GIVE_MENDED_FILE}`,
    );
  }

  const affine = refine(start, cap, wearer, guides, scaled);
  const fit = (scaled ? undefined : steadied(affine, cap, wearer, evidence, task)) ?? { affine, guides };
  reportFit(cap, wearer, evidence, fit, task);
  return fit.affine;
}

/** The map that puts a cap on a head: by its fiducials or its 10-20 names, and then by the shape of the scalp. */
export function coregister(cap: Cap, wearer: Wearer, options: FitOptions, task: Task): Affine {
  const evidence = gatherEvidence(cap, wearer, task);
  const affine = fitCap(cap, wearer, options, evidence, task);
  if (evidence.isNamed) return affine;
  const isUnmoved = affine === IDENTITY_AFFINE;
  const areSidesKnown = checkUnnamedSides(cap, wearer, affine, isUnmoved || !options.scaled, task);
  // A cap that had to be moved without fiducials has been warned of already.
  if (isUnmoved && !areSidesKnown && !hasFiducials(cap.fiducials)) {
    warnWith(
      task,
      `${cap.file}: The file has neither fiducials nor 10-20 names, and its mirror image would fit as well, so left and right could not be checked.`,
      advise`Add rows named "NAS", "LPA" and "RPA", or ask for no fit${by("electrodes.align")} if it is known to be in the head's frame.`,
    );
  }
  return affine;
}
