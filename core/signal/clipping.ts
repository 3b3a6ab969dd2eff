// Channels that ran into the end of the amplifier's range.
import { mean, type Rows } from "../math/rows.js";
import { evenSample } from "../math/sampling.js";
import { maximum, median } from "../math/statistics.js";
import { constantStretches } from "./dropouts.js";
import { locate, mapAt, readStretch, type Feed, type Traces } from "./traces.js";

/** This many samples lie on a rail at least. A rounded top, however coarse its steps, has a gentler shoulder. */
const RAIL = { samples: 5, shoulderSteps: 4, shoulderShare: 0.01 };
const MOST_WINDOWS = 30;

/** The values at which one channel was clipped, judged on some unfiltered pieces of it: none, one or both extremes. */
function findRails(pieces: Rows): number[] {
  let [low, high, quantum, count] = [Infinity, -Infinity, Infinity, 0];
  for (const piece of pieces) {
    count += piece.length;
    for (let i = 0; i < piece.length; i++) {
      if (piece[i] < low) low = piece[i];
      if (piece[i] > high) high = piece[i];
      const step = Math.abs(piece[i] - piece[i - 1]);
      if (step > 0 && step < quantum) quantum = step;
    }
  }
  const least = Math.max(RAIL.shoulderSteps * quantum, RAIL.shoulderShare * (high - low));
  return [low, high].filter((rail) => {
    const onRail = pieces.reduce((sum, piece) => sum + piece.filter((value) => value === rail).length, 0);
    if (onRail < RAIL.samples || onRail > count / 2) return false;
    const shoulders = pieces.flatMap((piece) =>
      constantStretches(piece, 2)
        .filter(({ first }) => piece[first] === rail)
        .flatMap(({ first, end }) => [piece[first - 1], piece[end]].map((value) => Math.abs(value - rail) || 0)),
    );
    return maximum(shoulders) >= least;
  });
}

export interface Clipping {
  /** Into `Feed.channels`: those that were clipped somewhere in the windows. */
  readonly channels: readonly number[];
  /**
   * For each channel of the feed, how wrong its mean over the windows may be, in volts, at this time from their centres
   * or else at any. What lay beyond a rail is not known, so it is taken to be as large as what lay within it.
   */
  errors(time?: number): Float64Array;
}

/** Looks at the unfiltered samples from `span[0]` to `span[1]` seconds after each of the times. */
export async function findClipping(
  feed: Feed,
  times: readonly number[],
  span: readonly [number, number],
): Promise<Clipping> {
  const windows: Traces[] = [];
  for (const i of evenSample(times.length, MOST_WINDOWS)) {
    const place = locate(feed, times[i]);
    if (!place) continue;
    const [first, last] = span.map((seconds) => place.sample + Math.round(seconds * feed.rateHz));
    const traces = await readStretch({ ...feed, filter: {} }, place.stretch, first, last + 1);
    windows.push({ ...traces, start: traces.start - place.stretch.origin - place.sample / feed.rateHz });
  }
  const rails = feed.channels.map((_, c) => findRails(windows.map(({ rows }) => rows[c])));
  const errorAt = (c: number, time?: number): number =>
    mean(
      windows.map((window) => {
        const level = median(window.rows[c]);
        const values = time === undefined ? [...window.rows[c]] : [mapAt(window, time)[c]];
        return mean(values.map((value) => (rails[c].includes(value) ? Math.abs(value - level) : 0)));
      }),
    );
  return {
    channels: [...rails.keys()].filter((c) => rails[c].length > 0),
    errors: (time) => Float64Array.from(rails, (own, c) => (own.length > 0 ? errorAt(c, time) : 0)),
  };
}
