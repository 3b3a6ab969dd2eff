import { applyAffine, IDENTITY_AFFINE, type Affine } from "../../geometry/affine.js";
import { meanPoint } from "../../geometry/bounds.js";
import { median } from "../../math/statistics.js";
import type { Task } from "../../task.js";
import { inMm } from "../../units.js";
import { FEWEST_FOR_SHAPE } from "./blind-start.js";
import type { Cap, Wearer } from "./cap.js";
import { refineOnScalp } from "./refine.js";

/** In metres: more than a digitiser's noise gives. */
const UNEVEN = 0.002;

/** The median deviation of the electrodes' heights over the scalp. Hair lifts all alike, and a wrong frame does not. */
function unevenness({ points }: Cap, affine: Affine, { scalp }: Wearer): number {
  const heights = points
    .map((point) => applyAffine(affine, point))
    .map((point) => scalp.distance(...point) * (scalp.contains(point) ? -1 : 1));
  const usual = median(heights);
  return median(heights.map((height) => Math.abs(height - usual)));
}

/** For a cap that a transform has placed. One that was made for other meshes can leave it too near to be refused. */
export function warnIfDisplaced(cap: Cap, wearer: Wearer, task: Task): void {
  const { file, points } = cap;
  const { scalp } = wearer;
  if (points.length < FEWEST_FOR_SHAPE) return;
  const given = unevenness(cap, IDENTITY_AFFINE, wearer);
  if (!(given > UNEVEN)) return;
  const fit = refineOnScalp(IDENTITY_AFFINE, { scalp, points, anchors: [], centre: meanPoint(scalp.mesh.vertices) });
  const fitted = unevenness(cap, fit, wearer);
  if (!(fitted < 0.6 * given)) return;
  task.warn(
    `${file}: After the transform the electrodes' heights over the scalp scatter by ${inMm(given)}, and after a fit by ${inMm(fitted)}. ` +
      `It may lead to another frame than the meshes': MNE's lead to surface RAS, not scanner RAS. If so, add "align": "rigid".`,
  );
}
