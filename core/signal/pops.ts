// An electrode that pops often is left out as noisy, and takes the marked events with it.
import { evenSample } from "../math/sampling.js";
import { median, peakToPeak } from "../math/statistics.js";
import { PEAK_WINDOW } from "./average.js";
import type { Eeg } from "./eeg.js";
import { crop, locate, readStretch } from "./traces.js";

const MOST_MARKS = 20;
/** A channel holds the events if it swings this many times as far at the marks as it does just before them. */
const SWING = 3;

/** The names of the channels that were left out as noisy, and that have a wave at most of these times. */
export async function noisyAtMarks({ feed, leftOut }: Eeg, times: readonly number[]): Promise<string[]> {
  const noisy = leftOut.filter(({ reason }) => reason === "noisy" || reason === "unlike its neighbours");
  const reach = Math.round(PEAK_WINDOW * feed.rateHz);
  const found: string[] = [];
  for (const { name } of noisy) {
    const channel = feed.recording.channels.findIndex((one) => one.name === name && one.rateHz === feed.rateHz);
    const ratios: number[] = [];
    for (const time of evenSample(times.length, MOST_MARKS).map((i) => times[i])) {
      const place = locate(feed, time);
      if (!place) continue;
      const own = { ...feed, channels: [channel] };
      const traces = await readStretch(own, place.stretch, place.sample - 4 * reach, place.sample + reach + 1);
      const before = peakToPeak(crop(traces, -Infinity, time - 2 * PEAK_WINDOW).rows[0]);
      ratios.push(peakToPeak(crop(traces, time - PEAK_WINDOW, Infinity).rows[0]) / before || 0);
    }
    if (median(ratios) > SWING) found.push(name);
  }
  return found;
}
