import { extent } from "../../geometry/bounds.js";
import { distance, norm, pointsOf, type Vec3 } from "../../geometry/vector.js";
import { sitesOf } from "../../model/names/sites.js";

const MOST_COMPARED = 600;
/** The largest caps have 256 electrodes. */
const MOST_WORN = 300;

/** Whether a file is a table of standard sites: it has more of them than anyone wears, or both names of the temporal ones. */
export function isCatalogue(names: readonly string[]): boolean {
  const given = new Set(names.map((name) => name.toUpperCase()));
  const hasBoth = ["T3", "T4", "T5", "T6", "T7", "T8", "P7", "P8"].every((name) => given.has(name));
  return hasBoth || sitesOf(names).filter(Boolean).length > MOST_WORN;
}

/** Whether a cap lies on a sphere or is its own mirror image, as no measured one does. */
export function isIdealised(positions: Float64Array): boolean {
  const count = positions.length / 3;
  if (count < 4) return false;
  const points = pointsOf(positions);
  if (points.every((point) => Math.abs(norm(point) / norm(points[0]) - 1) < 0.01)) return true;
  const tolerance = 0.002 * extent(positions);
  const isOwnImage = (mirror: (point: Vec3) => Vec3): boolean =>
    points.map(mirror).every((image) => points.some((point) => distance(point, image) < tolerance));
  return count <= MOST_COMPARED && (isOwnImage(([x, y, z]) => [-x, y, z]) || isOwnImage(([x, y, z]) => [x, -y, z]));
}
