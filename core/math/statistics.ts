/** Interpolated between the sorted values: share 0 is the least, and 1 the greatest. */
export function quantile(values: ArrayLike<number>, share: number): number {
  const sorted = Float64Array.from(values).sort();
  const rank = share * (sorted.length - 1);
  const below = sorted[Math.floor(rank)];
  return Number.isInteger(rank) ? below : below + (rank % 1) * (sorted[Math.ceil(rank)] - below);
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

/** NaN if any value is. Unlike `Math.max(...values)`, it takes any number of them. */
export function maximum(values: ArrayLike<number>): number {
  let greatest = -Infinity;
  for (let i = 0; i < values.length; i++) greatest = Math.max(greatest, values[i]);
  return greatest;
}

/** Whether a value is at least as great as both its neighbours. The first and the last have only one, and are not. */
export function isLocalMaximum(values: ArrayLike<number>, at: number): boolean {
  return values[at] >= values[at - 1] && values[at] >= values[at + 1];
}

/** The greatest value less the least. NaN if any value is. */
export function peakToPeak(values: ArrayLike<number>): number {
  let least = Infinity;
  for (let i = 0; i < values.length; i++) least = Math.min(least, values[i]);
  return maximum(values) - least;
}
