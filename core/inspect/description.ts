/** What a file holds, ready for JSON. A number is in SI unless its key names another unit. */
export interface Description {
  readonly kind: string;
  readonly [fact: string]: unknown;
}

/** To the micrometre. */
export function inMillimetres(metres: ArrayLike<number>): number[] {
  return Array.from(metres, (value) => Math.round(value * 1e6) / 1e3);
}
