import { quantile } from "../../../math/statistics.js";

export function nearestLevel(levels: readonly number[], value: number): number {
  let nearest = 0;
  for (let i = 1; i < levels.length; i++) if (2 * value > levels[i - 1] + levels[i]) nearest = i;
  return nearest;
}

/** The means of classes of intensity, ascending, by k-means from the given quantiles. */
export function classLevels(values: readonly number[], startingShares: readonly number[]): number[] {
  let levels = startingShares.map((share) => quantile(values, share));
  for (let round = 0; round < 20; round++) {
    const sums = levels.map(() => 0);
    const counts = levels.map(() => 0);
    for (const value of values) {
      const level = nearestLevel(levels, value);
      sums[level] += value;
      counts[level]++;
    }
    levels = levels.map((old, level) => (counts[level] > 0 ? sums[level] / counts[level] : old));
  }
  return levels;
}
