import type { TriangleTree } from "../../geometry/triangle-tree.js";
import { addScaled, distance, type Vec3 } from "../../geometry/vector.js";
import type { Landmarks } from "../../model/landmarks.js";
import { LOWEST_RING, sitesOf, TEMPORAL_RING, type Site } from "../../model/names/sites.js";
import { headAxes } from "./axes.js";
import { arc, midpoint, scalpToward, sweep, type ScalpLine } from "./scalp-line.js";

/** Without an inion, it is sought this far above the plane of the nasion and the ears, seen from between the ears. */
const INION_ELEVATION = (10 * Math.PI) / 180;

/** Measures out the 10-05 system on a scalp as one would with a tape. */
function surveyor(scalp: TriangleTree, landmarks: Landmarks): (site: Site) => Vec3 {
  const { axes, centre } = headAxes(landmarks);
  const { nasion, lpa, rpa } = landmarks;
  const reach = distance(lpa, rpa);
  const behind = addScaled(addScaled(centre, axes[1], -reach), axes[2], reach * Math.tan(INION_ELEVATION));
  const inion = landmarks.inion ?? scalpToward(scalp, centre, behind);

  // Cz halves both the arc from nasion to inion and that from ear to ear.
  let vertex = addScaled(centre, axes[2], reach);
  for (let pass = 0; pass < 4; pass++) {
    vertex = arc(scalp, lpa, arc(scalp, nasion, vertex, inion).at(0.5), rpa).at(0.5);
  }
  const midline = arc(scalp, nasion, vertex, inion);
  const earToEar = arc(scalp, lpa, vertex, rpa);

  const contours = new Map<string, ScalpLine>();
  const contour = (key: string, make: () => ScalpLine): ScalpLine => {
    const made = contours.get(key) ?? make();
    contours.set(key, made);
    return made;
  };
  const locate = ({ side, row, column }: Site): Vec3 => {
    if (side === 0) return midline.at(row / 20);
    const onRing = (ring: number, ringSide = side): Vec3 => locate({ side: ringSide, row, column: ring });
    if (column < TEMPORAL_RING) {
      const across = (): ScalpLine =>
        sweep(
          scalp,
          midpoint(onRing(TEMPORAL_RING), onRing(TEMPORAL_RING, -side)),
          midline.at(row / 20),
          onRing(TEMPORAL_RING),
        );
      return contour(`row ${row} ${side}`, across).at(column / TEMPORAL_RING);
    }
    if (column <= LOWEST_RING) {
      const height = (LOWEST_RING - column) / 20;
      const around = (): ScalpLine =>
        arc(scalp, midline.at(height), earToEar.at(side < 0 ? height : 1 - height), midline.at(1 - height));
      return contour(`ring ${column} ${side}`, around).at(row / 20);
    }
    // Below the lowest ring, go on downward by the same steps.
    const [upper, lowest] = [onRing(TEMPORAL_RING), onRing(LOWEST_RING)];
    const hub = midpoint(midline.at(0.1), midline.at(0.9));
    const below = addScaled(addScaled(lowest, lowest, 1), upper, -1);
    const down = contour(`below ${row} ${side}`, () => sweep(scalp, hub, lowest, below, Math.PI / 4));
    return down.at(((column - LOWEST_RING) * earToEar.length) / 20 / down.length);
  };
  return (site) => scalp.nearest(locate(site)).position;
}

/** Where each label lies on this scalp; undefined for a label outside the 10-05 system. */
export function standardPositions(
  labels: readonly string[],
  scalp: TriangleTree,
  landmarks: Landmarks,
): (Vec3 | undefined)[] {
  let locate: ((site: Site) => Vec3) | undefined;
  return sitesOf(labels).map((site) => site && (locate ??= surveyor(scalp, landmarks))(site));
}
