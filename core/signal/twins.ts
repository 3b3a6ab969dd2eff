import { argMax, centred, mean, rootMeanSquare, type Rows } from "../math/rows.js";
import { median } from "../math/statistics.js";
import type { LeftOut, WiredChannel } from "./channels.js";

/** Beyond this factor from the median channel's amplitude, a flat channel and a wild one are equally useless. */
const FARTHEST = 100;
/** A twin displaces an earlier one only if its amplitude is nearer the median channel's by this factor. */
const CLEARLY = 2;

/** For each channel, the mean over the windows of |log(its amplitude / the median channel's)|. */
function oddities(windows: readonly Rows[], count: number): number[] {
  const inWindows = windows.map((rows) => {
    const sizes = rows.map((row) => rootMeanSquare(centred(row)));
    const typical = median(sizes.filter((size) => size > 0));
    return sizes.map((size) => Math.min(Math.abs(Math.log((size || 0) / (typical || 1))), Math.log(FARTHEST)));
  });
  return Array.from({ length: count }, (_, c) => mean(inWindows.map((values) => values[c])) || 0);
}

/**
 * Keeps one of the channels that measure the same thing, as when an unplugged input bears a live one's label: the one
 * that the user vouches for, or else the first that looks like EEG. The windows have a row for each channel.
 */
export function chooseAmongTwins(
  channels: readonly WiredChannel[],
  windows: readonly Rows[],
): { wired: WiredChannel[]; windows: Rows[]; twins: LeftOut[] } {
  const oddity = oddities(windows, channels.length);
  const chosen = channels.map(({ plus, minus }) => {
    const all = [...channels.keys()].filter((c) => channels[c].plus === plus && channels[c].minus === minus);
    const vouched = all.filter((c) => channels[c].vouched);
    const twins = vouched.length > 0 ? vouched : all;
    return twins[argMax(twins.map((c, order) => (order === 0 ? Math.log(CLEARLY) : 0) - oddity[c]))];
  });
  const isKept = (_: unknown, c: number): boolean => chosen[c] === c;
  return {
    wired: channels.filter(isKept),
    windows: windows.map((rows) => rows.filter(isKept)),
    twins: channels.flatMap(({ name }, c) => {
      if (chosen[c] === c) return [];
      const kept = channels[chosen[c]];
      const why = oddity[c] > oddity[chosen[c]] + Math.log(CLEARLY) ? ", which looks more like EEG" : "";
      return [
        { name, reason: `at the same place as ${kept.name === name ? "another of that name" : kept.name}${why}` },
      ];
    }),
  };
}
