// Whether each landmark lies where anatomy puts it. Standard positions are measured from them, and caps fitted to them.
import { advise, by } from "../../advice.js";
import { InputError } from "../../errors.js";
import { applyAffine, invertAffine } from "../../geometry/affine.js";
import { extent } from "../../geometry/bounds.js";
import { applyMatrix } from "../../geometry/matrix3.js";
import type { Mesh } from "../../geometry/mesh.js";
import { TriangleTree } from "../../geometry/triangle-tree.js";
import { distance, norm, subtract, type Vec3 } from "../../geometry/vector.js";
import { MNI_LANDMARKS, type Landmarks } from "../../model/landmarks.js";
import { warnWith, type Task } from "../../task.js";
import { inMm, placeInMm } from "../../units.js";
import { headAxes } from "./axes.js";
import { fitTypicalSkull, type SkullFit } from "./typical-skull.js";

type Name = keyof Landmarks;

/** A landmark at fault, and the rest of a sentence that says how. */
type Fault = readonly [Name, string];

const TITLES: Readonly<Record<Name, string>> = {
  nasion: "nasion",
  lpa: "left ear point (LPA)",
  rpa: "right ear point (RPA)",
  inion: "inion",
};

// Lengths in metres, on a head of the built-in one's size.
/** Real inner skulls lie within 2.5 mm of the typical one, and spheres and ellipsoids over 5 mm from it. */
const HUMAN = 0.004;
/** Twice as far from their expected places as marked landmarks were found. */
const MISPLACED = 0.02;
/** By some conventions the ear points are at the canal or the lobe, this far below the preauricular points. */
const LOWER_EARS = 0.015;
/** Any convention treats both ears alike. Marked ones differed by up to 13 mm. */
const UNEVEN_EARS = 0.018;
/** As a share of the head's size: 18 mm for an adult. A tragus stands up to 10 mm off a scalp without ears. */
const OFF_SCALP = 0.08;
/** As a share of the distance between the ears: what a turn of the nose by 8° gives. */
const LOPSIDED = 0.12;

const DIRECTIONS = [
  ["far to the left", "far to the right"],
  ["far back", "far forward"],
  ["low", "high"],
];

/** "mostly too high", for an offset along the head's right, front and top. */
function directionInWords(offset: Vec3): string {
  const sizes = offset.map(Math.abs);
  const axis = sizes.indexOf(Math.max(...sizes));
  return `mostly too ${DIRECTIONS[axis][Number(offset[axis] > 0)]}`;
}

function offScalp(scalp: TriangleTree, given: readonly [Name, Vec3][]): Fault[] {
  return given.flatMap(([name, point]): Fault[] => {
    const gap = scalp.distance(...point);
    return gap > OFF_SCALP * extent(scalp.mesh.vertices) ? [[name, `lies ${inMm(gap)} from the scalp`]] : [];
  });
}

/** All that can be told without a skull. */
function lopsided({ nasion, lpa, rpa }: Landmarks): Fault[] {
  const [left, right] = [distance(nasion, lpa), distance(nasion, rpa)];
  if (!(Math.abs(left - right) > LOPSIDED * distance(lpa, rpa))) return [];
  return [
    [
      "nasion",
      `lies ${inMm(left)} from the left ear point but ${inMm(right)} from the right one, so one of the three is misplaced`,
    ],
  ];
}

function againstSkull({ affine, factor }: SkullFit, scalp: TriangleTree, given: readonly [Name, Vec3][]): Fault[] {
  const toMni = invertAffine(affine).linear;
  const found = given.map(([name, point]) => {
    const expected = scalp.nearest(applyAffine(affine, MNI_LANDMARKS[name])).position;
    const offset = applyMatrix(toMni, subtract(point, expected));
    const [x, y, z] = offset;
    const isEar = name === "lpa" || name === "rpa";
    const excess = norm(isEar && z < 0 ? [x, y, Math.min(0, z + LOWER_EARS)] : offset);
    const how = `lies ${inMm(distance(point, expected))} from where the skull's shape puts it, near ${placeInMm(expected)}: ${directionInWords(offset)}`;
    return { name, offset, excess, isEar, how };
  });
  const far = found.filter(({ excess }) => excess > MISPLACED);
  const faults = far.map(({ name, how }): Fault => [name, how]);
  const [better, worse] = found
    .filter(({ isEar }) => isEar)
    .sort((a, b) => a.excess - b.excess || norm(a.offset) - norm(b.offset));
  const uneven = distance(worse.offset, [-better.offset[0], better.offset[1], better.offset[2]]);
  if (uneven > UNEVEN_EARS && !far.includes(worse))
    faults.push([worse.name, `is ${inMm(uneven * factor)} from being opposite the other one, and ${worse.how}`]);
  return faults;
}

function areEarsExchanged({ affine }: SkullFit, { lpa, rpa }: Landmarks): boolean {
  const toMni = invertAffine(affine);
  return applyAffine(toMni, lpa)[0] > 0 && applyAffine(toMni, rpa)[0] < 0;
}

/** Undefined for a head without a skull of human shape. */
function skullFitOf(skull: Mesh, landmarks: Landmarks): SkullFit | undefined {
  const { axes } = headAxes(landmarks);
  if (skull.triangles.length === 0 || !axes.flat().every(Number.isFinite)) return undefined;
  const fit = fitTypicalSkull(new TriangleTree(skull), axes);
  return fit.misfit < HUMAN ? fit : undefined;
}

/** Warns of each landmark that is implausible, and refuses ears that are exchanged. */
export function checkLandmarks(head: { scalp: Mesh; innerSkull: Mesh }, landmarks: Landmarks, task: Task): void {
  const given = Object.entries<Vec3 | undefined>({ ...landmarks }).filter(
    (entry): entry is [Name, Vec3] => entry[1] !== undefined,
  );
  const [scalp, fit] = [new TriangleTree(head.scalp), skullFitOf(head.innerSkull, landmarks)];
  if (fit && areEarsExchanged(fit, landmarks)) {
    throw new InputError({
      file: "landmarks",
      cause: `The ear points are swapped: the left one, at ${placeInMm(landmarks.lpa)}, is on the right of the skull.`,
      ...advise`Exchange the two${by("landmarks")}.`,
      position: landmarks.lpa,
    });
  }
  const faults = new Map([...(fit ? againstSkull(fit, scalp, given) : lopsided(landmarks)), ...offScalp(scalp, given)]);
  for (const [name, point] of given) {
    if (faults.has(name))
      warnWith(
        task,
        `landmarks: The ${TITLES[name]} at ${placeInMm(point)} ${faults.get(name)}.`,
        advise`Correct it${by("landmarks")}, as the electrodes are placed by the landmarks.`,
      );
  }
}
