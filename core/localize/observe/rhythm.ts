// Whether a rhythm is more than the recording's own background. Alpha is rhythmic too, but it comes back all the time.
import type { Topography } from "../../inverse/method.js";
import { product, rootMeanSquare } from "../../math/rows.js";
import { evenSample } from "../../math/sampling.js";
import { median, quantile } from "../../math/statistics.js";
import { readPotentials, type Eeg } from "../../signal/eeg.js";
import { estimateNoise } from "../../signal/noise.js";
import { locate, sampleCount, type Stretch, type Traces } from "../../signal/traces.js";
import { checkpoint, type Task } from "../../task.js";
import { isClip } from "./span.js";
import type { Wave } from "./wave.js";

/** So many windows of so many seconds, from `gap` to `farthest` seconds away. With `enough` before it, none is taken after. */
const BACKGROUND = { windows: 40, seconds: 2, gap: 2, farthest: 600, enough: 20 };
/** The rhythm's amplitude is compared with this quantile of theirs, which a healthy EEG passes by up to `chance` times. */
const USUAL = { quantile: 0.75, chance: 3 };
/** Alpha comes and goes with the eyes and with attention, and muscle with every movement, and so by more. */
const RESTLESS_BANDS = [
  { lowHz: 7, highHz: 13.5, chance: 5 },
  { lowHz: 20, highHz: Infinity, chance: 8 },
];
/** In seconds. A burst of alpha or muscle is over sooner, so a shorter window is judged with what follows it. */
const LASTING = 5;
/** A rhythm's second map counts if it is this share of the first. Below that it is mostly background. */
const SECOND_MAP = 0.5;
const BLOCK_SECONDS = 0.5;

async function readBackground(eeg: Eeg, [start, end]: readonly [number, number], task: Task): Promise<Traces[]> {
  const { windows, seconds, gap, farthest, enough } = BACKGROUND;
  const length = Math.round(seconds * eeg.feed.rateHz);
  const from = (time: number, step: number): { stretch: Stretch; sample: number }[] =>
    Array.from({ length: farthest / seconds }, (_, k) => locate(eeg.feed, time + k * step)).flatMap((place) =>
      place && place.sample + length <= place.stretch.end ? place : [],
    );
  const before = from(start - gap - seconds, -seconds);
  const places = before.length >= enough ? before : [...before, ...from(end + gap, seconds)];
  const found: Traces[] = [];
  for (const i of evenSample(places.length, windows)) {
    await checkpoint(task, "Reading the background", i / places.length);
    const { stretch, sample } = places[i];
    found.push(await readPotentials(eeg, stretch, sample, sample + length));
  }
  return found;
}

/** The window, lengthened to `LASTING` as far as its stretch allows: at its end, or failing that at its start. */
async function readLasting(eeg: Eeg, window: Traces): Promise<Traces> {
  const [place, length] = [locate(eeg.feed, window.start), Math.round(LASTING * window.rateHz)];
  if (!place || sampleCount(window) >= length) return window;
  const first = Math.min(place.sample, place.stretch.end - length);
  return readPotentials(eeg, place.stretch, first, first + length);
}

/** The amplitude along one map that traces keep up for half of their time. One transient does not raise it. */
function sustained(traces: Traces, map: Float64Array): number {
  const [course] = product([map], traces.rows);
  const count = Math.ceil(sampleCount(traces) / traces.rateHz / BLOCK_SECONDS);
  const edge = (k: number): number => Math.round((k * course.length) / count);
  return median(Array.from({ length: count }, (_, k) => rootMeanSquare(course.subarray(edge(k), edge(k + 1))) || 0));
}

/** `eeg` passes only the rhythm's band, and `topography` holds the rhythm's principal components. */
export async function waveOfRhythm(
  eeg: Eeg,
  span: readonly [number, number],
  { rhythm, rhythmHz, topography }: { rhythm: Traces; rhythmHz: number; topography: Topography },
  task: Task,
): Promise<Wave> {
  const [main] = topography;
  const wave = {
    topography: topography.slice(0, 2).filter((map) => rootMeanSquare(map) >= SECOND_MAP * rootMeanSquare(main)),
    // A sine is above half its height for a third of its period.
    width: 1 / (3 * rhythmHz),
  };
  // A clip may be all seizure. In a longer file, a window that leaves no background cannot be shown to be one.
  if (isClip(eeg.feed.recording)) return wave;
  const background = await readBackground(eeg, span, task);
  // Flat stretches and gaps are no background.
  const levels = background.map((traces) => sustained(traces, main)).filter((level) => level > 0);
  const ratio = sustained(await readLasting(eeg, rhythm), main) / quantile(levels, USUAL.quantile);
  const { chance } = RESTLESS_BANDS.find(({ lowHz, highHz }) => rhythmHz > lowHz && rhythmHz < highHz) ?? USUAL;
  const salience = levels.length > 0 ? Math.log(ratio) / Math.log(chance) : 0;
  return { ...wave, noise: estimateNoise(background)?.covariance, salience };
}
