// How well one source in the brain, or several, explain a topography.
import { IDENTITY } from "../../geometry/matrix3.js";
import { nearestPoints } from "../../geometry/neighbours.js";
import { addScaled, distance, dot, pointsOf, type Vec3 } from "../../geometry/vector.js";
import { addTo, argMax, product, zeroRows, type Rows } from "../../math/rows.js";
import { evenSample } from "../../math/sampling.js";
import type { Gain } from "../gain.js";
import { logEvidence, logSum, type WhitenedTopography } from "./evidence.js";

/** The plane between the hemispheres: its unit normal, and its distance from the origin in metres. */
export interface Midplane {
  readonly normal: Vec3;
  readonly offset: number;
}

/** Logarithms of marginal likelihoods. */
export interface BrainEvidence {
  /** One dipole; or two that are close, as an extended source is; or one with a far weaker companion. */
  readonly focus: number;
  /** Two sources that are each other's mirror image. */
  readonly bilateral: number;
  /** Two far apart, of about the same strength. */
  readonly twoFoci: number;
}

interface Candidate {
  readonly position: Vec3;
  /** Whitened, along x, y and z, and scaled so that the source is expected to give the topography's power. */
  readonly columns: Rows;
  readonly logPrior: number;
}

/** In metres. Two dipoles closer than this may be the ends of one patch of cortex, unless the midline parts them. */
const APART = { anywhere: 0.06, mirrored: 0.045 };
/** A focus' companion is at least this share of its size. A burst of the background may be so many times the noise. */
const COMPANION = { least: 0.25, burst: 1.5, most: 0.7 };
/** What is not symmetric in a mirrored pair, as a share of what is. */
const ASYMMETRY = 0.2;
/** The prior shares of a focus' forms. */
const FORMS = { dipole: 0.6, extended: 0.2, accompanied: 0.2 };
/** A second source is sought among at most this many. */
const PARTNERS = 800;
const PAIR_TURNS = 3;

const forPair = (first: number, second: number): number[] => [first, first, first, second, second, second];

/** `strengths` are the sources' summed squared gains on the scalp. */
function candidatesOf(gain: Gain, strengths: Float64Array, power: number, whitening: Rows): Candidate[] {
  const whitened = product(whitening, gain.rows);
  const columns = zeroRows(whitened[0].length, whitened.length);
  const factors = strengths.map((strength) => Math.sqrt(power / strength));
  whitened.forEach((row, r) => {
    for (let i = 0; i < row.length; i++) columns[i][r] = row[i] * factors[(i / 3) | 0];
  });
  // A deep source is seen on the scalp only if it is very strong, and so is the less likely.
  const total = strengths.reduce((sum, strength) => sum + strength, 0);
  return pointsOf(gain.sources.positions).flatMap((position, k) =>
    strengths[k] > 0
      ? { position, columns: columns.slice(3 * k, 3 * k + 3), logPrior: Math.log(strengths[k] / total) }
      : [],
  );
}

/** The evidence of each candidate beside some fixed columns, times its share of the candidates' priors. */
function scan(
  topography: WhitenedTopography,
  fixed: Rows,
  candidates: readonly Candidate[],
  sizes: number[],
): number[] {
  const total = logSum(candidates.map(({ logPrior }) => logPrior));
  return candidates.map(
    ({ columns, logPrior }) => logPrior - total + logEvidence(topography, fixed.concat(columns), sizes),
  );
}

/**
 * The sum over all allowed pairs. It climbs to the best pair by moving each source in turn. The sum over the second
 * source is then divided by the share that the first has of its own sum, as if the two places were independent.
 */
function pairEvidence(
  topography: WhitenedTopography,
  candidates: readonly Candidate[],
  start: Candidate,
  sizes: readonly [number, number],
  isAllowed: (separation: number) => boolean,
): number {
  let [fixed, logShare, evidence] = [start, 0, -Infinity];
  for (let turn = 0; turn < PAIR_TURNS; turn++) {
    const { position, columns, logPrior } = fixed;
    const allowed = candidates.filter((other) => other !== fixed && isAllowed(distance(other.position, position)));
    const others = evenSample(allowed.length, PARTNERS).map((k) => allowed[k]);
    if (others.length === 0) break;
    const terms = scan(topography, columns, others, forPair(sizes[turn % 2], sizes[1 - (turn % 2)]));
    const [best, total] = [argMax(terms), logSum(terms)];
    evidence = logPrior + total - logShare;
    fixed = others[best];
    logShare = terms[best] - total - Math.log(allowed.length / others.length);
  }
  return evidence;
}

/** Each source on one side with its mirror image: three columns for moments that mirror each other, three for the rest. */
function mirroredPairs(
  candidates: readonly Candidate[],
  { normal, offset }: Midplane,
): (Candidate & { own: Candidate })[] {
  const lateral = ({ position }: Candidate): number => dot(position, normal) - offset;
  const [near, far] = [1, -1].map((side) => candidates.filter((one) => 2 * side * lateral(one) >= APART.mirrored));
  if (far.length === 0) return [];
  const positions = Float64Array.from(far.flatMap(({ position }) => position));
  const reflection = IDENTITY.map((axis) => addScaled(axis, normal, -2 * dot(axis, normal)));
  const mixed = zeroRows(6 * near.length, candidates[0].columns[0].length);
  return near.map((own, k) => {
    const image = far[nearestPoints(positions, addScaled(own.position, normal, -2 * lateral(own)), 1)[0].index];
    const columns = mixed.slice(6 * k, 6 * k + 6);
    columns.forEach((column, c) => {
      column.set(own.columns[c % 3]);
      image.columns.forEach((other, axis) => addTo(column, other, (c < 3 ? 1 : -1) * reflection[c % 3][axis]));
    });
    return { ...own, own, columns };
  });
}

/** `gain` has free orientations, and `power` is that of one of the topography's maps. */
export function brainEvidence(
  topography: WhitenedTopography,
  gain: Gain,
  { strengths, power, noisePower }: { strengths: Float64Array; power: number; noisePower: number },
  midplane?: Midplane,
): { evidence: BrainEvidence; likeliest: Vec3 } {
  const candidates = candidatesOf(gain, strengths, power, topography.whitening);
  const singles = scan(topography, [], candidates, [1, 1, 1]);
  const best = candidates[argMax(singles)];
  const pairs = midplane ? mirroredPairs(candidates, midplane) : [];
  const mirrored = scan(topography, [], pairs, forPair(Math.SQRT1_2, ASYMMETRY * Math.SQRT1_2));
  const isFar = (separation: number): boolean => separation >= APART.anywhere;
  const alike = [Math.SQRT1_2, Math.SQRT1_2] as const;
  const companion = Math.max(
    COMPANION.least,
    Math.min(COMPANION.most, COMPANION.burst * Math.sqrt(noisePower / power)),
  );
  const starts = pairs.length > 0 ? [best, pairs[argMax(mirrored)].own] : [best];
  const evidence = {
    focus: logSum([
      Math.log(FORMS.dipole) + logSum(singles),
      Math.log(FORMS.extended) + pairEvidence(topography, candidates, best, alike, (separation) => !isFar(separation)),
      Math.log(FORMS.accompanied) + pairEvidence(topography, candidates, best, [1, companion], isFar),
    ]),
    bilateral: logSum(mirrored),
    twoFoci: Math.max(...starts.map((start) => pairEvidence(topography, candidates, start, alike, isFar))),
  };
  return { evidence, likeliest: best.position };
}
