import { randomLcg, randomNormal } from "d3-random";

/** At most `limit` of the numbers below `count`, evenly spread and in order. */
export function evenSample(count: number, limit: number): number[] {
  if (count <= limit) return Array.from({ length: count }, (_, i) => i);
  // The golden ratio's offsets keep the steps from falling in with the rows of a grid.
  const picks = Array.from({ length: limit }, (_, i) => Math.floor(((i + ((i * 0.6180339887) % 1)) * count) / limit));
  return [...new Set(picks)];
}

/** Items at equal steps, few enough to sort or fit quickly. */
export function thinned<T>(items: ArrayLike<T>, most = 30_000): T[] {
  const count = Math.min(items.length, most);
  return Array.from({ length: count }, (_, i) => items[Math.floor((i * items.length) / count)]);
}

export interface Random {
  /** From 0 up to 1. */
  uniform(): number;
  /** Of mean 0 and variance 1. */
  normal(): number;
}

/** The same seed gives the same numbers, so that a result can be repeated. */
export function seededRandom(seed: number): Random {
  // Neighbouring seeds would start a linear congruential generator on nearly the same number.
  const uniform = randomLcg(Math.abs(Math.sin(seed + 1) * 1e4) % 1);
  return { uniform, normal: randomNormal.source(uniform)() };
}

export function normals(random: Random, count: number): Float64Array {
  const values = new Float64Array(count);
  for (let i = 0; i < count; i++) values[i] = random.normal();
  return values;
}
