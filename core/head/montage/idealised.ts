import { extent } from "../../geometry/bounds.js";
import { distance, norm, pointsOf, type Vec3 } from "../../geometry/vector.js";

const MOST_COMPARED = 600;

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
