import { advise, by } from "../../advice.js";
import { applyAffine, IDENTITY_AFFINE, type Affine } from "../../geometry/affine.js";
import { meanPoint } from "../../geometry/bounds.js";
import { median, quantile } from "../../math/statistics.js";
import { warnWith, type Task } from "../../task.js";
import { inMm } from "../../units.js";
import { FEWEST_FOR_SHAPE } from "./blind-start.js";
import { IF_NOT_OWN, LOOSE_CAP, type Cap, type Wearer } from "./cap.js";
import { refineOnScalp } from "./refine.js";

/** In metres: more than a digitiser's noise gives. */
const UNEVEN = 0.002;
/** As shares of the head's size, about 5 and 30 mm. Hair can lift electrodes off the scalp, but nothing sinks them. */
const SUNKEN = 0.025;
const FAR_OFF = 0.15;

/** Over the scalp, and negative under it. */
export function heightsOf({ points }: Cap, affine: Affine, { scalp }: Wearer): number[] {
  return points
    .map((point) => applyAffine(affine, point))
    .map((point) => scalp.distance(...point) * (scalp.contains(point) ? -1 : 1));
}

/** A quantile of the deviations from the median. Hair lifts all electrodes alike, and a wrong frame does not. */
export function unevenness(heights: readonly number[], share = 0.5): number {
  const usual = median(heights);
  return quantile(
    heights.map((height) => Math.abs(height - usual)),
    share,
  );
}

/** For a cap that is not fitted. One that was placed on other meshes can lie too near to these to be refused. */
export function warnIfDisplaced(cap: Cap, wearer: Wearer, byTransform: boolean, task: Task): void {
  const { file, points } = cap;
  const { scalp, size } = wearer;
  if (points.length < FEWEST_FOR_SHAPE) return;
  const heights = heightsOf(cap, IDENTITY_AFFINE, wearer);
  const [usual, given] = [median(heights), unevenness(heights)];
  // Farther off it is refused, with the unit that would fit.
  if (Math.abs(usual) > FAR_OFF * size) return;
  const centre = meanPoint(scalp.mesh.vertices);
  const fitted =
    given > UNEVEN
      ? unevenness(heightsOf(cap, refineOnScalp(IDENTITY_AFFINE, { scalp, points, anchors: [], centre }), wearer))
      : given;
  if (fitted < 0.6 * given) {
    const scatter = `electrodes' heights over the scalp scatter by ${inMm(given)}, and after a fit by ${inMm(fitted)}.`;
    const cause = byTransform
      ? `After the transform the ${scatter} It may lead to another frame than the meshes': MNE's lead to surface RAS, not scanner RAS.`
      : `The ${scatter} They may be in another frame than the meshes.`;
    warnWith(
      task,
      `${file}: ${cause}`,
      advise`If so, have them fitted to the scalp${by("electrodes.align", "rigid")}.`,
    );
  } else if (usual > LOOSE_CAP * size || usual < -SUNKEN * size) {
    warnWith(
      task,
      `${file}: At the median the electrodes lie ${inMm(Math.abs(usual))} ${usual > 0 ? "above" : "under"} the scalp.`,
      IF_NOT_OWN,
    );
  }
}
