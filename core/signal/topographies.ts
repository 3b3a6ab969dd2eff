import { argMax, cosine, inner, mean, product, scaled, type Rows } from "../math/rows.js";
import { evenSample } from "../math/sampling.js";
import { align, lags, likenessToRest, sharedPower, sumOf, windowOf, type Layout, type Snippet } from "./align.js";

const LEAST_IN_A_TYPE = 3;
/** Two groups are two types when their spikes, noise apart, correlate less than this at every lag. */
const SAME_TYPE = 0.75;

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
 * fall into two heaps with a gap between, each judged by the others only. It is doubtful if the gap is narrow. The
 * bounds come from simulations, in which spikes of one type passed them only when they hardly showed above the background.
 */
function judgeCut(
  first: readonly Snippet[],
  second: readonly Snippet[],
  layout: Layout,
): "real" | "doubtful" | "noise" {
  const groups = [first, second].map((group) => group.map((snippet) => windowOf(snippet, layout)));
  const sums = groups.map(sumOf);
  const shared = groups.map(sharedPower);
  const overlaps = lags(layout).map((lag) => {
    const [early, late] = lag < 0 ? sums : [sums[1], sums[0]];
    const offset = Math.abs(lag) * layout.rank;
    return Math.abs(inner(early.subarray(offset), late)) / (first.length * second.length);
  });
  if (Math.min(...shared) <= 0 || Math.max(...overlaps) > SAME_TYPE * Math.sqrt(shared[0] * shared[1])) return "noise";
  const margins = groups.map((group, g) => likenessToRest(group).map((own, i) => own - cosine(group[i], sums[1 - g])));
  const squares = margins.flatMap((group) => group.map((margin) => (margin - mean(group)) ** 2));
  const separation = (mean(margins[0]) + mean(margins[1])) / Math.sqrt(mean(squares));
  const margin = Math.min(...margins.map(mean));
  if (margin > 0.1 && separation > 4.5 + 18 / Math.min(first.length, second.length)) return "real";
  return margin > 0.2 && separation > 4 ? "doubtful" : "noise";
}

export interface SpikeType {
  readonly snippets: readonly Snippet[];
  /** Those of them that may be another type. */
  readonly doubtful?: readonly Snippet[];
}

/** Each type is left aligned. */
export function intoTypes(snippets: readonly Snippet[], layout: Layout): SpikeType[] {
  let doubtful: Snippet[] | undefined;
  if (snippets.length >= 2 * LEAST_IN_A_TYPE) {
    const sides = twoClusters(snippets.map((snippet) => strongestMap(snippet, layout)));
    const halves = [true, false].map((side) => snippets.filter((_, i) => sides[i] === side));
    if (halves.every((half) => half.length >= LEAST_IN_A_TYPE)) {
      for (const half of halves) align(half, layout);
      const verdict = judgeCut(halves[0], halves[1], layout);
      if (verdict === "real") return halves.flatMap((half) => intoTypes(half, layout));
      if (verdict === "doubtful") doubtful = halves[Number(halves[1].length < halves[0].length)];
    }
  }
  align(snippets, layout);
  return [{ snippets, doubtful }];
}
