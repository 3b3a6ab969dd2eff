import { IDENTITY, type Matrix3 } from "../../geometry/matrix3.js";
import { addScaled, cross, dot, normalize, subtract, type Vec3 } from "../../geometry/vector.js";
import type { Landmarks } from "../../model/landmarks.js";

/** Unit vectors to the right, the front and the top, and the point between the ears. */
export function headAxes({ nasion, lpa, rpa }: Landmarks): { axes: Matrix3; centre: Vec3 } {
  const centre = addScaled(lpa, subtract(rpa, lpa), 0.5);
  const right = normalize(subtract(rpa, lpa));
  const toNose = subtract(nasion, centre);
  const front = normalize(addScaled(toNose, right, -dot(toNose, right)));
  return { axes: [right, front, cross(right, front)], centre };
}

const NOSE_LEFT_UP: Matrix3 = [
  [0, -1, 0],
  [1, 0, 0],
  [0, 0, 1],
];

/** The right, front and top in a frame that is built on the fiducials, by its name in BIDS or FieldTrip. */
export function axesOfFrame(frame: string): Matrix3 | undefined {
  if (/captrak|neuromag|itab/i.test(frame)) return IDENTITY;
  return /ctf|eeglab|4d|bti|yokogawa|\bscs\b/i.test(frame) ? NOSE_LEFT_UP : undefined;
}
