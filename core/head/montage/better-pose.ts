import { applyAffine, IDENTITY_AFFINE, type Affine } from "../../geometry/affine.js";
import { meanPoint } from "../../geometry/bounds.js";
import { IDENTITY, matrixOf } from "../../geometry/matrix3.js";
import type { TriangleTree } from "../../geometry/triangle-tree.js";
import { distance, dot, scale, type Vec3 } from "../../geometry/vector.js";
import { mean } from "../../math/rows.js";
import { quantile } from "../../math/statistics.js";
import { refineOnScalp } from "./refine.js";

/** In metres. A smaller gain is a matter of facets and rounding. */
const LEAST_GAIN = 0.0001;

/** What a scalp's shape says of the points' left and right: that they are right, that they are swapped, or nothing. */
export type Hand = "proper" | "mirrored" | undefined;

/**
 * Compares points that lie near a scalp with their best pose, and with that of their mirror image along `right`.
 * `clearly` is the share of a misfit that a better pose may leave. `move` is the way to one in metres, or else 0.
 */
export function betterPose(
  points: readonly Vec3[],
  scalp: TriangleTree,
  right: Vec3,
  clearly: number,
): { hand: Hand; move: number } {
  // Ears, and whatever else is not scalp, are among the worst tenth.
  const misfitOf = (affine: Affine): number => {
    const gaps = points.map((point) => scalp.distance(...applyAffine(affine, point)));
    const limit = quantile(gaps, 0.9);
    return mean(gaps.filter((gap) => gap <= limit));
  };
  const beats = (one: number, other: number): boolean => one < Math.min(clearly * other, other - LEAST_GAIN);
  const given = misfitOf(IDENTITY_AFFINE);
  if (!beats(0, given)) return { hand: "proper", move: 0 };
  const centre = meanPoint(points.flat());
  const mirror: Affine = {
    linear: matrixOf((i, j) => IDENTITY[i][j] - 2 * right[i] * right[j]),
    shift: scale(right, 2 * dot(centre, right)),
  };
  const fits = [IDENTITY_AFFINE, mirror].map((start) => refineOnScalp(start, { scalp, points, anchors: [], centre }));
  const [moved, mirrored] = fits.map(misfitOf);
  const proper = Math.min(given, moved);
  const moves = points.map((point) => distance(point, applyAffine(fits[0], point)));
  return {
    hand: beats(mirrored, proper) ? "mirrored" : beats(proper, mirrored) ? "proper" : undefined,
    move: beats(moved, given) ? quantile(moves, 0.9) : 0,
  };
}
