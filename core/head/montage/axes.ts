import type { Matrix3 } from "../../geometry/matrix3.js";
import { addScaled, cross, dot, normalize, subtract, type Vec3 } from "../../geometry/vector.js";
import type { Landmarks } from "./landmarks.js";

/** Unit vectors to the right, the front and the top, and the point between the ears. */
export function headAxes({ nasion, lpa, rpa }: Landmarks): { axes: Matrix3; centre: Vec3 } {
  const centre = addScaled(lpa, subtract(rpa, lpa), 0.5);
  const right = normalize(subtract(rpa, lpa));
  const toNose = subtract(nasion, centre);
  const front = normalize(addScaled(toNose, right, -dot(toNose, right)));
  return { axes: [right, front, cross(right, front)], centre };
}
