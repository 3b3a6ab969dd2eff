import { addTo, argMax, centred, cosine, difference, inner, product, sumOfSquares, type Rows } from "../math/rows.js";
import { median } from "../math/statistics.js";
import type { Epoch } from "./epochs.js";
import { crop } from "./traces.js";

const ALIGNMENT_PASSES = 4;

/** The samples around a mark, one after another, so that a shift in time is an offset into `values`. */
export interface Snippet {
  readonly epoch: Epoch;
  readonly values: Float64Array;
  /** In samples. */
  lag: number;
}

export interface Layout {
  readonly rank: number;
  readonly maxLag: number;
}

/** `seconds` on each side of the mark. */
export function snippetOf(epoch: Epoch, seconds: number, whitening?: Rows): Snippet {
  const potentials = crop(epoch.traces, -seconds, seconds).rows.map(centred);
  const rows = whitening ? product(whitening, potentials) : potentials;
  const values = new Float64Array(rows.length * rows[0].length);
  for (const [r, row] of rows.entries()) for (let i = 0; i < row.length; i++) values[i * rows.length + r] = row[i];
  return { epoch, values, lag: 0 };
}

export function windowOf({ values, lag }: Snippet, { rank, maxLag }: Layout, at = lag): Float64Array {
  return values.subarray((maxLag + at) * rank, values.length - (maxLag - at) * rank);
}

export function sumOf(vectors: Rows): Float64Array {
  const sum = new Float64Array(vectors[0].length);
  for (const vector of vectors) addTo(sum, vector);
  return sum;
}

export const lags = ({ maxLag }: Layout): number[] => Array.from({ length: 2 * maxLag + 1 }, (_, i) => i - maxLag);

/** Woody's method, each spike against the sum of the others, so that none is drawn to its own noise. */
export function align(snippets: readonly Snippet[], layout: Layout): void {
  const { maxLag } = layout;
  for (const snippet of snippets) snippet.lag = 0;
  for (let pass = 0, moved = true; moved && snippets.length > 1 && pass < ALIGNMENT_PASSES; pass++) {
    const sum = sumOf(snippets.map((snippet) => windowOf(snippet, layout)));
    moved = false;
    for (const snippet of snippets) {
      addTo(sum, windowOf(snippet, layout), -1);
      const lag = argMax(lags(layout).map((at) => inner(sum, windowOf(snippet, layout, at)))) - maxLag;
      moved ||= lag !== snippet.lag;
      snippet.lag = lag;
      addTo(sum, windowOf(snippet, layout));
    }
    const drift = Math.trunc(median(snippets.map(({ lag }) => lag)));
    for (const snippet of snippets) snippet.lag = Math.max(-maxLag, Math.min(maxLag, snippet.lag - drift));
  }
}

/** The mean inner product of two of the vectors: the power of what they share, to which their noise adds nothing. */
export function sharedPower(vectors: Rows): number {
  const sum = sumOf(vectors);
  return (inner(sum, sum) - sumOfSquares(vectors)) / (vectors.length * (vectors.length - 1));
}

/** Each vector's correlation with the sum of the others. */
export function likenessToRest(vectors: Rows): number[] {
  const sum = sumOf(vectors);
  return vectors.map((vector) => cosine(vector, difference(sum, vector)));
}
