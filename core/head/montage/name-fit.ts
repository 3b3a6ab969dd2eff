import type { Affine } from "../../geometry/affine.js";
import { extent } from "../../geometry/bounds.js";
import type { Vec3 } from "../../geometry/vector.js";
import { median } from "../../math/statistics.js";
import { fitSimilarity, missesOf, type PointPair } from "./similarity.js";

export interface NamedPair extends PointPair {
  readonly name: string;
}

/** What the labels of a cap say about its orientation. */
export interface NameFit {
  /** From the cap to the standard positions, scaled, and mirrored if need be. */
  readonly affine: Affine;
  readonly mirrored: boolean;
  /** The electrodes that lie about where their names say. */
  readonly pairs: readonly NamedPair[];
  /** The others. */
  readonly strays: readonly string[];
}

const FEWEST_NAMES = 4;
/** So many standard names do not fit a head, or fail to, by chance. */
export const ENOUGH_NAMES = 8;

/** As shares of the head's size. The 10-20 electrodes are about 0.33 apart. */
const LOOSE_FIT = 0.13;
const STRAY = 0.25;

/** Undefined if too few electrodes have standard names, or if they do not lie as those names say in any frame. */
export function fitNames(
  names: readonly string[],
  points: readonly Vec3[],
  standard: readonly (Vec3 | undefined)[],
  headSize: number,
): NameFit | undefined {
  const all = standard.flatMap((to, e) => (to ? [{ name: names[e], from: points[e], to }] : []));
  if (all.length < FEWEST_NAMES || !(extent(all.flatMap(({ from }) => from)) > 0)) return undefined;
  const [proper, mirror] = [false, true].map((mirrored) => {
    let pairs = all;
    let affine = fitSimilarity(pairs, { scaled: true, mirrored });
    // A few mislabelled electrodes must not pull the rest along.
    for (let pass = 0; pass < 3; pass++) {
      const misses = missesOf(all, affine);
      const limit = Math.max(STRAY * headSize, 2 * median(misses));
      const kept = all.filter((_, at) => misses[at] <= limit);
      if (kept.length < FEWEST_NAMES || !(extent(kept.flatMap(({ from }) => from)) > 0)) break;
      affine = fitSimilarity((pairs = kept), { scaled: true, mirrored });
    }
    const misses = missesOf(all, affine);
    const strays = all.filter((_, at) => misses[at] > STRAY * headSize).map(({ name }) => name);
    return {
      affine,
      mirrored,
      pairs,
      strays,
      miss: median(misses),
      mean: misses.reduce((a, b) => a + b) / misses.length,
    };
  });
  // Electrodes in one plane fit either way, and are taken to have right-handed axes.
  const best = mirror.mean + 0.02 * headSize < 0.7 * proper.mean ? mirror : proper;
  return best.miss < LOOSE_FIT * headSize ? best : undefined;
}
