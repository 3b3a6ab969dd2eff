import { addTo, centred, cosine, eigen, gram, product, scaled, sumOfSquares, type Rows } from "../math/rows.js";
import { median } from "../math/statistics.js";
import { checkpoint, type Task } from "../task.js";
import { readPotentials, type Eeg } from "./eeg.js";
import { crop, sampleAt, timeOf, type Traces } from "./traces.js";

/** A place that looks like the marked spikes. It is for a reader to accept or refuse. */
export interface Suggestion {
  readonly time: number;
  /** With the template, over all electrodes. */
  readonly correlation: number;
  /** As a multiple of the template's. */
  readonly amplitude: number;
}

const TEMPLATE_SPAN = [-0.06, 0.08] as const;
const COMPONENTS = 2;
const CHUNK_SECONDS = 60;
/** The matched filter must stand this many robust standard deviations above its chunk. */
const LEAST_SCORE = 4;
const LEAST_CORRELATION = 0.35;
const AMPLITUDES = [0.3, 3] as const;
/** Suggestions lie at least this many seconds from one another and from the marks. */
const APART = 0.15;
/** A match within this many seconds after a larger one, and under this share of it, is that spike's slow wave. */
const SLOW_WAVE = { seconds: 0.4, share: 0.6 };

export const isNearAny = (time: number, others: readonly number[]): boolean =>
  others.some((other) => Math.abs(other - time) <= APART);

function joined(rows: Rows): Float64Array {
  const values = new Float64Array(rows.length * rows[0].length);
  rows.forEach((row, i) => values.set(centred(row), i * row.length));
  return values;
}

/**
 * Searches the whole recording with a filter matched to an average of marked spikes (timed from their marks), after
 * whitening. One spike is enough for a template. Holds a minute of samples at a time.
 */
export async function suggestSpikes(
  eeg: Eeg,
  { average, whitening, marks }: { average: Traces; whitening: Rows; marks: readonly number[] },
  task: Task,
): Promise<Suggestion[]> {
  const { rateHz, stretches } = eeg.feed;
  const step = Math.round(rateHz / average.rateHz);
  const template = crop(average, ...TEMPLATE_SPAN);
  const [length, lead] = [template.rows[0].length, sampleAt(template, 0) * step];
  const whitened = product(whitening, template.rows.map(centred));
  const spatial = product(eigen(gram(whitened)).vectors.slice(0, COMPONENTS), whitening);
  const waves = product(spatial, template.rows.map(centred));
  const energy = sumOfSquares(waves);
  const reference = joined(template.rows);
  const [chunk, apart] = [Math.round(CHUNK_SECONDS * rateHz), Math.round(APART * rateHz)];
  const wake = Math.round(SLOW_WAVE.seconds * rateHz);
  const total = stretches.reduce((sum, { first, end }) => sum + end - first, 0);

  const found: Suggestion[] = [];
  let done = 0;
  for (const stretch of stretches) {
    for (let first = stretch.first; first < stretch.end; first += chunk) {
      await checkpoint(task, "Looking for more spikes", done / total);
      done += Math.min(chunk, stretch.end - first);
      const from = Math.max(stretch.first, first - wake);
      const traces = await readPotentials(eeg, stretch, from, first + chunk + apart + length * step);
      const amplitudes = new Float64Array(Math.max(0, traces.rows[0].length - (length - 1) * step));
      product(spatial, traces.rows).forEach((signal, k) =>
        scaled(waves[k], 1 / energy).forEach((weight, i) => addTo(amplitudes, signal.subarray(i * step), weight)),
      );
      const least = Math.max(AMPLITUDES[0], LEAST_SCORE * 1.4826 * median(amplitudes.map(Math.abs)));
      for (let at = first - from; at < Math.min(amplitudes.length, first - from + chunk); at++) {
        const amplitude = amplitudes[at];
        if (!(amplitude > least && amplitude < AMPLITUDES[1])) continue;
        if (amplitudes.subarray(Math.max(0, at - apart), at + apart + 1).some((other) => other > amplitude)) continue;
        if (amplitudes.subarray(Math.max(0, at - wake), at).some((other) => SLOW_WAVE.share * other > amplitude))
          continue;
        const time = timeOf(traces, at + lead);
        const here = traces.rows.map((row) => new Float64Array(length).map((_, i) => row[at + i * step]));
        const correlation = cosine(joined(here), reference);
        if (correlation >= LEAST_CORRELATION && !isNearAny(time, marks)) found.push({ time, correlation, amplitude });
      }
    }
  }
  return found;
}
