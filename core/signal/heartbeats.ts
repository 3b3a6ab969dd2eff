// Whether marks keep time with the heart.
import { argMax, lowered, mean } from "../math/rows.js";
import { evenSample } from "../math/sampling.js";
import { median } from "../math/statistics.js";
import type { Recording } from "../model/recording.js";
import { locate, makeFeed, readStretch } from "./traces.js";

/** In seconds, from one beat to the next. */
const BEAT = { shortest: 0.3, longest: 1.6 };
/** The band of the QRS complex, and how many times the median of its channel it reaches. */
const QRS = { filter: { lowHz: 5, highHz: 30 }, height: 6 };
/** In seconds: how closely a mark on a beat keeps its lag to the QRS complex, and the share of marks that stray. */
const LOCK = { jitter: 0.025, strays: 0.2 };
const MOST_MARKS = 40;
const LEAST_INTERVALS = 4;

/** The times of the QRS complexes within a beat of a mark, from that mark. */
function beatsAround(samples: Float64Array, start: number, rateHz: number): number[] {
  const sizes = lowered(samples, median(samples)).map(Math.abs);
  const least = Math.max(QRS.height * median(sizes), 0.6 * sizes[argMax(sizes)]);
  const apart = Math.round(BEAT.shortest * rateHz);
  const beats: number[] = [];
  for (let top = argMax(sizes); sizes[top] > least; top = argMax(sizes)) {
    beats.push(start + top / rateHz);
    sizes.fill(0, Math.max(0, top - apart), top + apart);
  }
  return beats.sort((a, b) => a - b);
}

/**
 * The logarithm of how much likelier the marks' lags to the ECG's beats are if they are locked to them than if they
 * fall anywhere. Undefined without an ECG that shows beats.
 */
export async function lockToEcg(recording: Recording, times: readonly number[]): Promise<number | undefined> {
  const channel = recording.channels.findIndex(({ name, kind }) => kind !== "eeg" && /e[ck]g/i.test(name));
  if (channel < 0 || recording.channels[channel].rateHz <= 2.5 * QRS.filter.highHz) return undefined;
  const feed = makeFeed(recording, [channel], QRS.filter);
  const reach = Math.round(BEAT.longest * feed.rateHz);
  const around: number[][] = [];
  for (const i of evenSample(times.length, MOST_MARKS)) {
    const place = locate(feed, times[i]);
    if (!place) continue;
    const { start, rows } = await readStretch(feed, place.stretch, place.sample - reach, place.sample + reach);
    const beats = beatsAround(rows[0], start - times[i], feed.rateHz);
    // One deflection alone may be the spike itself, which reaches the ECG channel through its reference.
    if (beats.length > 1) around.push(beats);
  }
  if (around.length < Math.min(times.length, MOST_MARKS) / 2) return undefined;
  const period = median(around.flatMap((beats) => beats.slice(1).map((beat, k) => beat - beats[k])));
  const density = (offset: number): number =>
    Math.exp(-0.5 * (offset / LOCK.jitter) ** 2) / (LOCK.jitter * Math.sqrt(2 * Math.PI));
  const steps = Math.ceil((2 * period) / LOCK.jitter);
  const ratios = Array.from({ length: steps }, (_, k) => period * (k / steps - 0.5)).map((lag) =>
    around.reduce((running, beats) => {
      const locked = period * Math.max(...beats.map((beat) => density(beat - lag)));
      return running * (LOCK.strays + (1 - LOCK.strays) * locked);
    }, 1),
  );
  return Math.log(mean(ratios));
}

/** Whether marks follow one another as a pulse does: at a heart's rate, and each interval within a tenth of the last. */
export function isPulseLike(times: readonly number[]): boolean {
  const intervals = times.slice(1).map((time, i) => time - times[i]);
  if (intervals.length < LEAST_INTERVALS) return false;
  const changes = intervals.slice(1).map((interval, i) => Math.abs(Math.log(interval / intervals[i])));
  const period = median(intervals);
  return period > BEAT.shortest && period < BEAT.longest && median(changes) < 0.1;
}
