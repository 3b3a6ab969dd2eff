// Finds which source's subspace is nearest in angle to a vector, without trying them all. From one subspace to another
// that angle changes by at most their greatest principal angle, so a ball tree prunes without losing the answer.
import { bounds, meanPoint, pickPoints } from "../geometry/bounds.js";
import { nearestPoints } from "../geometry/neighbours.js";

/** For each source, three orthonormal vectors of `rank` entries, interleaved. A vector may be zero. */
export interface Subspaces {
  readonly bases: Float64Array;
  readonly rank: number;
}

export interface Ball {
  readonly centre: number;
  /** In radians: no member's subspace turns farther from the centre's. */
  readonly radius: number;
  readonly members: readonly number[];
  readonly halves?: readonly [Ball, Ball];
}

const LEAF = 6;
/** In radians. Angles that differ by less are equal but for rounding. */
const TIE = 1e-7;

const angleOf = (squaredCosine: number): number => Math.acos(Math.sqrt(Math.max(0, Math.min(1, squaredCosine))));

// prettier-ignore
function angleTo({ bases, rank }: Subspaces, source: number, unit: Float64Array): number {
  let x = 0, y = 0, z = 0;
  for (let i = 0, at = 3 * rank * source; i < rank; i++, at += 3) {
    const value = unit[i];
    x += value * bases[at]; y += value * bases[at + 1]; z += value * bases[at + 2];
  }
  return angleOf(x * x + y * y + z * z);
}

/** An upper bound, by Gershgorin's circles, from the least eigenvalue of CᵀC, where C holds the bases' cosines. */
// prettier-ignore
function greatestAngle({ bases, rank }: Subspaces, from: number, to: number): number {
  let a = 0, b = 0, c = 0, d = 0, e = 0, f = 0, g = 0, h = 0, k = 0;
  for (let i = 0, p = 3 * rank * from, q = 3 * rank * to; i < rank; i++, p += 3, q += 3) {
    const x = bases[p], y = bases[p + 1], z = bases[p + 2], u = bases[q], v = bases[q + 1], w = bases[q + 2];
    a += x * u; b += x * v; c += x * w; d += y * u; e += y * v; f += y * w; g += z * u; h += z * v; k += z * w;
  }
  const uv = Math.abs(a * b + d * e + g * h), uw = Math.abs(a * c + d * f + g * k), vw = Math.abs(b * c + e * f + h * k);
  return angleOf(Math.min(a * a + d * d + g * g - uv - uw, b * b + e * e + h * h - uv - vw, c * c + f * f + k * k - uw - vw));
}

/** Sources that lie near each other have subspaces that do too, so the tree is split in space. */
export function ballTree(subspaces: Subspaces, positions: Float64Array, members: readonly number[]): Ball {
  const points = pickPoints(positions, members);
  const centre = members[nearestPoints(points, meanPoint(points), 1)[0].index];
  const radius = members.reduce((most, member) => Math.max(most, greatestAngle(subspaces, centre, member)), 0);
  if (members.length <= LEAF) return { centre, radius, members };
  const { low, high } = bounds(points);
  const axis = [0, 1, 2].reduce((a, b) => (high[b] - low[b] > high[a] - low[a] ? b : a));
  const sorted = members.toSorted((a, b) => positions[3 * a + axis] - positions[3 * b + axis]);
  const half = (some: number[]): Ball => ballTree(subspaces, positions, some);
  const middle = sorted.length >> 1;
  return { centre, radius, members: [], halves: [half(sorted.slice(0, middle)), half(sorted.slice(middle))] };
}

export function membersOf({ members, halves }: Ball): readonly number[] {
  return halves?.flatMap(membersOf) ?? members;
}

/** `guess` wins a tie. */
export function nearestSubspace(subspaces: Subspaces, root: Ball, unit: Float64Array, guess: number): number {
  let [best, least] = [guess, angleTo(subspaces, guess, unit) - TIE];
  const measure = (source: number): number => {
    const angle = angleTo(subspaces, source, unit);
    if (angle < least) [best, least] = [source, angle];
    return angle;
  };
  const search = ({ centre, radius, members, halves }: Ball, angle: number): void => {
    if (Math.max(0, angle - radius) >= least) return;
    if (halves) {
      const first = measure(halves[0].centre);
      const second = measure(halves[1].centre);
      search(halves[first <= second ? 0 : 1], Math.min(first, second));
      search(halves[first <= second ? 1 : 0], Math.max(first, second));
    }
    for (const member of members) if (member !== centre) measure(member);
  };
  search(root, measure(root.centre));
  return best;
}
