import { median } from "../math/statistics.js";
import { withoutEpochs, type Epoch, type Epochs } from "./epochs.js";
import { addTo, argMax, centred, cosine, difference, inner, mean, product, scaled, type Rows } from "../math/rows.js";
import { evenSample } from "../math/sampling.js";
import { crop } from "./traces.js";

/** Spikes are compared over this many seconds on each side of their marks. */
const HALF_WINDOW = 0.08;
const ALIGNMENT_PASSES = 4;
const LEAST_IN_A_TYPE = 3;
/** Two groups are two types when their spikes, noise apart, correlate less than this at every lag. */
const SAME_TYPE = 0.75;

/** Whitened samples around a mark, one after another, so that a shift in time is an offset into `values`. */
interface Snippet {
  readonly epoch: Epoch;
  readonly values: Float64Array;
  /** In samples. */
  lag: number;
}

interface Layout {
  readonly rank: number;
  readonly maxLag: number;
}

function snippetOf(epoch: Epoch, whitening: Rows, reach: number): Snippet {
  const rows = product(whitening, crop(epoch.traces, -reach, reach).rows.map(centred));
  const values = new Float64Array(rows.length * rows[0].length);
  for (const [r, row] of rows.entries()) for (let i = 0; i < row.length; i++) values[i * rows.length + r] = row[i];
  return { epoch, values, lag: 0 };
}

function windowOf({ values, lag }: Snippet, { rank, maxLag }: Layout, at = lag): Float64Array {
  return values.subarray((maxLag + at) * rank, values.length - (maxLag - at) * rank);
}

function sumOf(vectors: Rows): Float64Array {
  const sum = new Float64Array(vectors[0].length);
  for (const vector of vectors) addTo(sum, vector);
  return sum;
}

const lags = ({ maxLag }: Layout): number[] => Array.from({ length: 2 * maxLag + 1 }, (_, i) => i - maxLag);

/** Woody's method, each spike against the sum of the others, so that none is drawn to its own noise. */
function align(snippets: readonly Snippet[], layout: Layout): void {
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

/** Each vector's correlation with the sum of the others. */
function likenessToRest(vectors: Rows): number[] {
  const sum = sumOf(vectors);
  return vectors.map((vector) => cosine(vector, difference(sum, vector)));
}

/** The unit scalp map at the strongest moment near the mark. It needs no template. */
function strongestMap(snippet: Snippet, { rank, maxLag }: Layout): Float64Array {
  const middle = Math.floor(snippet.values.length / rank / 2);
  const at = (sample: number): Float64Array => snippet.values.subarray(sample * rank, (sample + 1) * rank);
  const maps = lags({ rank, maxLag }).map((lag) =>
    sumOf([-1, 0, 1].map((k) => at(middle + lag + k)).filter((map) => map.length)),
  );
  const map = maps[argMax(maps.map((one) => inner(one, one)))];
  return scaled(map, inner(map, map) ** -0.5 || 0);
}

/** The best of several runs of 2-means on maps whose sign does not matter. True for the members of one cluster. */
function twoClusters(maps: Rows): boolean[] {
  const runs = evenSample(maps.length, 8).map((seed) => {
    let centres = [maps[seed], maps[argMax(maps.map((map) => -Math.abs(inner(map, maps[seed]))))]];
    let fits: number[][] = [];
    for (let pass = 0; pass < 8; pass++) {
      fits = maps.map((map) => centres.map((centre) => cosine(map, centre)));
      const weight = (fit: number[], k: number): number => (argMax(fit.map(Math.abs)) === k ? fit[k] : 0);
      centres = product(
        [0, 1].map((k) => Float64Array.from(fits, (fit) => weight(fit, k))),
        maps,
      );
    }
    return fits.map((fit) => fit.map(Math.abs));
  });
  return runs[argMax(runs.map((fits) => mean(fits.map((fit) => Math.max(...fit) ** 2))))].map(([a, b]) => a > b);
}

/**
 * Any set of noisy spikes can be cut in two. The cut is real if the halves' shared signals differ, and if the spikes
 * fall into two heaps with a gap between, each judged by the others only.
 */
function areTwoTypes(first: readonly Snippet[], second: readonly Snippet[], layout: Layout): boolean {
  const groups = [first, second].map((group) => group.map((snippet) => windowOf(snippet, layout)));
  const sums = groups.map(sumOf);
  const shared = groups.map((group, g) => {
    const own = group.reduce((sum, vector) => sum + inner(vector, vector), 0);
    return (inner(sums[g], sums[g]) - own) / (group.length * (group.length - 1));
  });
  const overlaps = lags(layout).map((lag) => {
    const [early, late] = lag < 0 ? sums : [sums[1], sums[0]];
    const offset = Math.abs(lag) * layout.rank;
    return Math.abs(inner(early.subarray(offset), late)) / (first.length * second.length);
  });
  if (Math.min(...shared) <= 0 || Math.max(...overlaps) > SAME_TYPE * Math.sqrt(shared[0] * shared[1])) return false;
  const margins = groups.map((group, g) => likenessToRest(group).map((own, i) => own - cosine(group[i], sums[1 - g])));
  const squares = margins.flatMap((group) => group.map((margin) => (margin - mean(group)) ** 2));
  const separation = (mean(margins[0]) + mean(margins[1])) / Math.sqrt(mean(squares));
  return Math.min(...margins.map(mean)) > 0.1 && separation > 4.5 + 18 / Math.min(first.length, second.length);
}

function intoTypes(snippets: readonly Snippet[], layout: Layout): (readonly Snippet[])[] {
  if (snippets.length >= 2 * LEAST_IN_A_TYPE) {
    const sides = twoClusters(snippets.map((snippet) => strongestMap(snippet, layout)));
    const halves = [true, false].map((side) => snippets.filter((_, i) => sides[i] === side));
    if (halves.every((half) => half.length >= LEAST_IN_A_TYPE)) {
      for (const half of halves) align(half, layout);
      if (areTwoTypes(halves[0], halves[1], layout)) return halves.flatMap((half) => intoTypes(half, layout));
    }
  }
  align(snippets, layout);
  return [snippets];
}

function outlierReasons(windows: Rows): (string | undefined)[] {
  if (windows.length < 4) return [];
  const likeness = likenessToRest(windows);
  const usual = median(likeness);
  const spread = 1.4826 * median(likeness.map((value) => Math.abs(value - usual)));
  const least = Math.min(usual / 3, usual - 3 * spread);
  return likeness.map((value) =>
    value < least ? `unlike the others (correlation ${value.toFixed(2)}, usually ${usual.toFixed(2)})` : undefined,
  );
}

/**
 * Aligns the epochs, splits them if they hold different topographies, and sets outliers aside. Gives each type,
 * the most frequent first; that one also carries what had been set aside before.
 */
export function sortEpochs(epochs: Epochs, whitening: Rows): Epochs[] {
  const { rateHz } = epochs.epochs[0].traces;
  const layout = { rank: whitening.length, maxLag: Math.round(epochs.maxShift * rateHz) };
  const reach = (Math.round(Math.min(HALF_WINDOW, -epochs.span[0], epochs.span[1]) * rateHz) + layout.maxLag) / rateHz;
  const snippets = epochs.epochs.map((epoch) => snippetOf(epoch, whitening, reach));
  return intoTypes(snippets, layout)
    .sort((a, b) => b.length - a.length)
    .map((type, index) => {
      const aligned = type.map(({ epoch, lag }) => ({ ...epoch, shift: lag / rateHz }));
      const own = { ...epochs, epochs: aligned, setAside: index === 0 ? epochs.setAside : [] };
      return withoutEpochs(own, outlierReasons(type.map((snippet) => windowOf(snippet, layout))));
    });
}
