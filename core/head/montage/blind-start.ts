import { advise, by } from "../../advice.js";
import { InputError } from "../../errors.js";
import { applyAffine, IDENTITY_AFFINE, type Affine } from "../../geometry/affine.js";
import { meanPoint } from "../../geometry/bounds.js";
import {
  applyMatrix,
  IDENTITY,
  matrixOf,
  multiply,
  transpose,
  turnAbout,
  type Matrix3,
} from "../../geometry/matrix3.js";
import { dot, subtract } from "../../geometry/vector.js";
import { headAxes } from "./axes.js";
import { crownOf, facesElsewhere, LOOSE_CAP, medianGap, sphereOf, type Cap, type Wearer } from "./cap.js";
import { refineOnScalp } from "./refine.js";

/** Fewer electrodes can be put on a scalp in many ways. */
export const FEWEST_FOR_SHAPE = 10;

/**
 * Where to begin when neither fiducials nor names tell how a cap is turned. Its axes are taken to be those that it
 * states, or else those of the head. What speaks against that is refused, not corrected.
 */
export function blindStart(
  cap: Cap,
  wearer: Wearer,
  options: { scaled: boolean; fromAngles: boolean },
): Affine & { factor: number } {
  const { scalp, landmarks, size } = wearer;
  const { points } = cap;
  const refusal = (cause: string): InputError =>
    new InputError({
      file: cap.file,
      cause,
      ...(landmarks
        ? advise`Add rows named "NAS", "LPA" and "RPA", or give a transform${by("electrodes.transform")}.`
        : advise`Give the head's landmarks${by("landmarks")}, or a transform${by("electrodes.transform")}.`),
    });
  if (points.length < FEWEST_FOR_SHAPE)
    throw refusal(`${points.length} electrodes are too few to be fitted by the scalp's shape alone.`);

  const axes = landmarks ? headAxes(landmarks).axes : IDENTITY;
  const crown = crownOf(wearer);
  const own = sphereOf(points);
  const factor = crown.radius / own.radius;
  if (!Number.isFinite(factor)) throw refusal("The electrodes do not outline a head.");
  const seated = (turn: Matrix3): Affine => {
    const linear = matrixOf((i, j) => turn[i][j] * (options.scaled ? factor : 1));
    return { linear, shift: subtract(crown.centre, applyMatrix(linear, own.centre)) };
  };
  const upright = cap.axes ? multiply(transpose(axes), cap.axes) : IDENTITY;
  if (options.fromAngles) return { ...seated(upright), factor };

  const isNear = !facesElsewhere(cap, wearer) && medianGap(points, IDENTITY_AFFINE, scalp) < LOOSE_CAP * size;
  const start = isNear ? IDENTITY_AFFINE : seated(upright);
  if (!landmarks && isNear) return { ...start, factor };
  // A scanner's frame may be tilted by 30° against a digitiser's, which the scalp alone would not undo.
  if (!landmarks)
    throw refusal("The electrodes are not in the head's frame, and nothing says which way the head faces.");
  const upward = dot(subtract(applyAffine(start, meanPoint(points.flat())), crown.centre), axes[2]);
  const gaps = [0, 90, 180, 270].map((degrees) => {
    const turned = seated([transpose(axes), turnAbout(2, degrees), axes, upright].reduce(multiply));
    return medianGap(points, refineOnScalp(turned, { scalp, points, anchors: [], centre: crown.centre }), scalp);
  });
  if (upward < -0.02 * size || Math.min(...gaps) + 0.002 * size < 0.7 * gaps[0]) {
    throw refusal(
      "The file's axes seem not to be those of the head, and it has no fiducials or 10-20 names to tell left from right.",
    );
  }
  return { ...start, factor };
}
