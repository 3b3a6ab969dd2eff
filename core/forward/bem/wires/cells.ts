// The tubes from which a wire leaks. Charge beyond an interface would meet the wrong tissue's Green's function, so a
// cell near one is made smaller, or turned, until it lies in its own tissue. The wire's conductance does not change.
import { areaVector } from "../../../geometry/mesh.js";
import {
  add,
  addScaled,
  cross,
  distance,
  dot,
  norm,
  normalize,
  scale,
  subtract,
  type Vec3,
} from "../../../geometry/vector.js";
import { locatorOf } from "../../../head/locate.js";
import type { Head } from "../../../model/head.js";
import type { Tube } from "../integrals/panels.js";

/** These are in radii: the length of the tube that stands for a flat end, and the least depth of a cell's centre. */
const END_THICKNESS = 0.02;
const LEAST_DEPTH = 0.06;
/** A cell shrinks in such steps where the interface bends, or where there is a second one. */
const SHRINKING = 0.75;
const MOST_SHRINKINGS = 8;

/** A cell's centre, brought into its tissue, and the nearest interface as a plane. Undefined if that is out of reach. */
function wallNear(
  head: Head,
  tissue: number,
  point: Vec3,
  reach: number,
  radius: number,
): { centre: Vec3; inward: Vec3; depth: number } | undefined {
  const locator = locatorOf(head);
  if (locator.tree.distance(...point, reach) >= 0.999 * reach) return undefined;
  const nearest = locator.tree.nearest(point);
  const least = LEAST_DEPTH * radius;
  if (nearest.distance > least && locator.tissueAt(point, nearest) === tissue)
    return { centre: point, inward: normalize(subtract(point, nearest.position)), depth: nearest.distance };
  const normal = normalize(areaVector(locator.mesh, nearest.triangle));
  const inward = scale(normal, locator.surfaceOf(nearest.triangle).inside === tissue ? -1 : 1);
  return { centre: addScaled(nearest.position, inward, least), inward, depth: least };
}

function tubeAround(centre: Vec3, axis: Vec3, length: number, radius: number): Tube {
  return { from: addScaled(centre, axis, -length / 2), to: addScaled(centre, axis, length / 2), radius };
}

export function segmentCell(head: Head, tissue: number, tube: Tube): Tube {
  const { from, to, radius } = tube;
  const length = distance(from, to);
  const wall = wallNear(head, tissue, scale(add(from, to), 0.5), Math.hypot(length / 2, radius), radius);
  if (!wall) return tube;
  const { centre, inward, depth } = wall;
  const axis = normalize(subtract(to, from));
  // How far the tube's length and its radius each reach toward the wall. Each may have half of the room, or more.
  const [along, across] = [(Math.abs(dot(axis, inward)) * length) / 2, norm(cross(axis, inward)) * radius];
  if (along + across <= depth) return tubeAround(centre, axis, length, radius);
  const lengthRoom = Math.min(along, Math.max(depth / 2, depth - across));
  const share = (room: number, wanted: number): number => (room < wanted * 0.999 ? room / wanted : 1);
  return tubeAround(centre, axis, length * share(lengthRoom, along), radius * share(depth - lengthRoom, across || -1));
}

/** The flat end at `from`. Where it would cut an interface it is laid along it, as the charge there is. */
export function endCell(head: Head, tissue: number, { from, to, radius }: Tube): Tube {
  const [axis, thickness] = [normalize(subtract(to, from)), END_THICKNESS * radius];
  const wall = wallNear(head, tissue, from, radius, radius);
  if (!wall || norm(cross(axis, wall.inward)) * radius + LEAST_DEPTH * radius < wall.depth)
    return { from, to: addScaled(from, axis, thickness), radius };
  const { centre, inward } = wall;
  const first = normalize(cross(inward, Math.abs(inward[0]) < 0.6 ? [1, 0, 0] : [0, 1, 0]));
  const spokes = [first, cross(inward, first)].flatMap((spoke) => [spoke, scale(spoke, -1)]);
  const locator = locatorOf(head);
  const isInside = (point: Vec3): boolean => locator.tissueAt(point, locator.tree.nearest(point)) === tissue;
  let fitting = radius;
  for (let k = 0; k < MOST_SHRINKINGS && !spokes.every((spoke) => isInside(addScaled(centre, spoke, fitting))); k++)
    fitting *= SHRINKING;
  return tubeAround(centre, inward, END_THICKNESS * fitting, fitting);
}
