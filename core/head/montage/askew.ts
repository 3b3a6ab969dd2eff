// How a cap sits as a whole, against the standard positions of its names.
import { applyAffine, type Affine } from "../../geometry/affine.js";
import { applyMatrix } from "../../geometry/matrix3.js";
import { dot, scale, subtract } from "../../geometry/vector.js";
import { headAxes } from "./axes.js";
import { crownOf, type Wearer } from "./cap.js";
import { ENOUGH_NAMES } from "./name-fit.js";
import { fitSimilarity, type PointPair } from "./similarity.js";

/**
 * In degrees. A cap is centred between the ears by eye, to within a few degrees. Its forward tilt is less sure, and so
 * is that of the standard positions, which depends on where the ear points and the inion are taken.
 */
const MOST_SIDEWAYS = 10;
const MOST_IN_ALL = 15;

const degreesOf = (cosine: number): number => (Math.acos(Math.max(-1, Math.min(1, cosine))) * 180) / Math.PI;

/** The turn about the head's centre, in whole degrees, if it is more than a cap is worn with. */
export function undueTurn(names: readonly PointPair[], affine: Affine, wearer: Wearer): number | undefined {
  if (names.length < ENOUGH_NAMES || !wearer.landmarks) return undefined;
  const { centre } = crownOf(wearer);
  // With each pair's opposite, the fit has no shift.
  const pairs = names.flatMap(({ from, to }) =>
    [1, -1].map((sign) => ({
      from: scale(subtract(applyAffine(affine, from), centre), sign),
      to: scale(subtract(to, centre), sign),
    })),
  );
  const { linear } = fitSimilarity(pairs, { scaled: false, mirrored: false });
  const [right] = headAxes(wearer.landmarks).axes;
  const whole = degreesOf((linear[0][0] + linear[1][1] + linear[2][2] - 1) / 2);
  const sideways = degreesOf(dot(right, applyMatrix(linear, right)));
  return whole > MOST_IN_ALL || sideways > MOST_SIDEWAYS ? Math.round(whole) : undefined;
}
