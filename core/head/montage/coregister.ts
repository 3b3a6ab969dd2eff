import { InputError } from "../../errors.js";
import { applyAffine, IDENTITY_AFFINE, type Affine } from "../../geometry/affine.js";
import { meanPoint } from "../../geometry/bounds.js";
import { determinant, IDENTITY } from "../../geometry/matrix3.js";
import { cross, distance, dot, norm, subtract } from "../../geometry/vector.js";
import { maximum, median } from "../../statistics.js";
import type { Task } from "../../task.js";
import { inMm } from "../../units.js";
import { headAxes } from "./axes.js";
import { blindStart } from "./blind-start.js";
import { fiducialPairs, medianGap, type Cap, type Wearer } from "./cap.js";
import type { NamedPair, NameFit } from "./name-fit.js";
import { refineOnScalp } from "./refine.js";
import { consultNames } from "./sides.js";
import { fitSimilarity, missesOf } from "./similarity.js";

export interface FitOptions {
  /** Whether the cap may grow, shrink and stretch, as it must on a head that is not its own. */
  readonly scaled: boolean;
  /** The file gave only directions. */
  readonly fromAngles: boolean;
}

/** How far, in metres, a digitised fiducial and a cap's electrode usually lie from their ideal places. */
const FIDUCIAL_SPREAD = 0.005;
const NAME_SPREAD = 0.012;
/** A cap that lies this near the scalp, in metres, and agrees with its names, was made for this head. */
const ON_SCALP = 0.0015;
/** Head shapes from a scanner have more points than a fit needs. */
const MOST_SHAPE_POINTS = 500;

/** Three points fit their mirror image as well, so the electrodes must confirm which ear is which. */
function checkEars(cap: Cap, fiducials: readonly NamedPair[], named: NameFit | undefined): void {
  const [nasion, lpa, rpa] = fiducials;
  const up = cross(subtract(rpa.from, lpa.from), subtract(nasion.from, lpa.from));
  const remedy = "Check the file's fiducials, and the signs of its axes.";
  if (!(norm(up) > 0.2 * distance(rpa.from, lpa.from) ** 2)) {
    throw new InputError({ file: cap.file, cause: "The nasion and the two ear points lie on one line.", remedy });
  }
  const left = named && applyAffine(named.affine, lpa.from);
  if (left && distance(left, rpa.to) < distance(left, lpa.to)) {
    const cause =
      "The left ear point lies among the electrodes of the right side: the names or the fiducials are swapped.";
    throw new InputError({ file: cap.file, cause, remedy });
  }
  if (!named && cap.points.length > 0 && dot(subtract(meanPoint(cap.points.flat()), lpa.from), up) < 0) {
    const cause =
      "The electrodes lie below the nasion and the ears: the ear points are swapped, or an axis is mirrored.";
    throw new InputError({ file: cap.file, cause, remedy });
  }
}

function checkSize(factor: number, file: string): void {
  if (factor > 0.75 && factor < 1.33) return;
  const slip = [1000, 100, 10, 0.1, 0.01, 0.001].find((power) => Math.abs(Math.log(factor / power)) < 0.25);
  throw new InputError({
    file,
    cause: `The head is ${Number(factor.toPrecision(3))} times the size of the electrodes.`,
    remedy: slip
      ? `They would fit in a unit ${slip > 1 ? `${slip} times larger` : `${1 / slip} times smaller`}: set the electrodes' "units".`
      : 'If they are a template, set "align": "scaled".',
  });
}

/** The map that puts a cap on a head: by its fiducials or its 10-20 names, and then by the shape of the scalp. */
export function coregister(cap: Cap, wearer: Wearer, options: FitOptions, task: Task): Affine {
  const { file } = cap;
  const { scalp, landmarks, size } = wearer;
  const { scaled } = options;
  const named = consultNames(cap, wearer, task);
  const fiducials = fiducialPairs(cap, wearer);
  if (fiducials.length > 0) checkEars(cap, fiducials, named);
  const mirrored = named?.mirrored ?? false;
  if (mirrored && !landmarks) {
    throw new InputError({
      file,
      cause: "By their names the electrodes are a mirror image of a head: left and right are swapped.",
      remedy: 'Correct the sign of the axis, or give the head\'s "landmarks" in the study.',
    });
  }
  // On the patient's own head the fiducials say more than the names, which only tell where a cap should have sat.
  const names = landmarks && (scaled || fiducials.length === 0) ? (named?.pairs ?? []) : [];
  const pairs = [...fiducials, ...names];

  const agrees =
    pairs.length === 0 || median(missesOf(pairs, IDENTITY_AFFINE)) < (names.length > 0 ? NAME_SPREAD : FIDUCIAL_SPREAD);
  if (agrees && !mirrored && !options.fromAngles && medianGap(cap.points, IDENTITY_AFFINE, scalp) < ON_SCALP) {
    task.note(`${file}: The electrodes already lie on the scalp, and were taken to be in the head's frame.`);
    return IDENTITY_AFFINE;
  }

  const start = pairs.length > 0 ? fitSimilarity(pairs, { scaled, mirrored }) : blindStart(cap, wearer, options);
  if (!scaled) checkSize(start.factor, file);
  if (mirrored) {
    task.warn(
      `${file}: The file is a mirror image of a head. It was mirrored back, so that the odd numbers are on the left. If it is the names that are swapped, the result is on the wrong side.`,
    );
  } else if (pairs.length === 0 && !(options.fromAngles && landmarks)) {
    const lack = landmarks ? "The file has neither fiducials nor 10-20 names" : 'The study has no "landmarks"';
    const assumed = options.fromAngles
      ? "the head's axes were taken to point right, forward and up"
      : "its axes were taken to be those of the head";
    task.warn(`${file}: ${lack}, so ${assumed}. Left and right could not be checked.`);
  }

  const stride = Math.ceil(cap.headShape.length / MOST_SHAPE_POINTS);
  // Many names are no more telling than a few, since a cap sits askew as a whole.
  const nameSpread = NAME_SPREAD * Math.sqrt(Math.max(1, names.length / 64));
  const affine = refineOnScalp(start, {
    scalp,
    points: [...cap.points, ...cap.headShape.filter((_, at) => at % stride === 0)],
    anchors: [
      ...fiducials.map((pair) => ({ ...pair, spread: FIDUCIAL_SPREAD })),
      ...names.map((pair) => ({ ...pair, spread: nameSpread })),
    ],
    centre: meanPoint(scalp.mesh.vertices),
    stretch: scaled ? (landmarks ? headAxes(landmarks).axes : IDENTITY) : undefined,
  });

  const basis = [
    fiducials.length > 0 && "their fiducials",
    names.length > 0 && `${names.length} standard names`,
    "the scalp's shape",
  ];
  const fiducialMisses = missesOf(fiducials, affine);
  const findings = [
    scaled &&
      !options.fromAngles &&
      `They were scaled by ${Number(Math.cbrt(Math.abs(determinant(affine.linear))).toPrecision(3))}.`,
    fiducials.length > 0 &&
      `The fiducials miss by ${fiducials.map(({ name }, at) => `${inMm(fiducialMisses[at])} (${name})`).join(", ")}.`,
    names.length > 0 && `They lie ${inMm(median(missesOf(names, affine)))} from their standard places at the median.`,
  ];
  task.note(
    [`${file}: Fitted the electrodes by ${basis.filter(Boolean).join(" and ")}.`, ...findings.filter(Boolean)].join(
      " ",
    ),
  );
  const gap = medianGap(cap.points, affine, scalp);
  if (gap > 0.03 * size || maximum(fiducialMisses) > 0.12 * size) {
    task.warn(
      `${file}: The fit is poor: the electrodes stay ${inMm(gap)} from the scalp at the median${fiducials.length > 0 ? `, and a fiducial misses by ${inMm(maximum(fiducialMisses))}` : ""}. Check that the file belongs to this head.`,
    );
  }
  return affine;
}
