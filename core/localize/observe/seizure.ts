import { InputError } from "../../errors.js";
import { DEFAULT_SNR } from "../../inverse/index.js";
import type { Topography } from "../../inverse/method.js";
import {
  addTo,
  argMax,
  eigen,
  gram,
  mean,
  product,
  rootMeanSquare,
  scaled,
  zeroRows,
  type Rows,
} from "../../math/rows.js";
import { seededRandom } from "../../math/sampling.js";
import { findClipping } from "../../signal/clipping.js";
import { readPotentials, type Eeg } from "../../signal/eeg.js";
import { estimateNoise, noiseLevel, whiteNoise } from "../../signal/noise.js";
import { dominantRhythm, powerSpectrum, prominence } from "../../signal/spectrum.js";
import { locate, sampleCount, type Traces } from "../../signal/traces.js";
import type { Task } from "../../task.js";
import { allowingForClipping } from "./clipped.js";
import { REPLICATES, requireSignal, SEED, whitenerFor, type Observation, type Prior } from "./observation.js";
import { waveOfRhythm } from "./rhythm.js";
import { readSpan } from "./span.js";

const SHORTEST = 1;
/** Principal components kept of the rhythm, and of each resample of it. */
const COMPONENTS = 8;
const RESAMPLED_COMPONENTS = 3;
/** The background is taken from this many seconds before the window. */
const BEFORE = [12, 2] as const;

/** Maps whose outer products sum to a covariance, the greatest first, each with its largest potential negative. */
function components(covariance: Rows, count: number): Float64Array[] {
  const { values, vectors } = eigen(covariance);
  return vectors.slice(0, count).map((vector, k) => {
    const sign = -Math.sign(vector[argMax(vector.map(Math.abs))]);
    return scaled(vector, sign * Math.sqrt(Math.max(0, values[k])));
  });
}

const meanGram = (rows: Rows): Rows => gram(rows).map((row) => scaled(row, 1 / rows[0].length));

/** Draws the window's seconds with replacement, within the span of its main components. */
function resampled(rhythm: Traces, topography: Topography): Topography[] {
  const basis = topography.map((map) =>
    scaled(map, 1 / Math.hypot(...map) || 0).map((v) => (Number.isFinite(v) ? v : 0)),
  );
  const courses = product(basis, rhythm.rows);
  const count = Math.max(4, Math.round(sampleCount(rhythm) / rhythm.rateHz));
  const edge = (i: number): number => Math.round((i * sampleCount(rhythm)) / count);
  const blocks = Array.from({ length: count }, (_, i) =>
    meanGram(courses.map((row) => row.subarray(edge(i), edge(i + 1)))),
  );
  const random = seededRandom(SEED);
  return Array.from({ length: REPLICATES }, () => {
    const sum = zeroRows(basis.length, basis.length);
    for (let draw = 0; draw < count; draw++)
      blocks[Math.floor(random.uniform() * count)].forEach((row, i) => addTo(sum[i], row, 1 / count));
    return product(components(sum, RESAMPLED_COMPONENTS), basis);
  });
}

/**
 * The dominant rhythm of a window at a seizure's onset, filtered 1 Hz to either side. The mean power of its samples'
 * maps equals the summed power of its principal components, so only those are solved.
 */
export async function observeSeizure(
  eeg: Eeg,
  span: readonly [number, number],
  prior: Prior,
  task: Task,
): Promise<Observation> {
  const [start, end] = span;
  const { rateHz, recording } = eeg.feed;
  if (end - start < SHORTEST) {
    const cause = `The seizure window, ${start} to ${end} s, is too short to show a rhythm.`;
    throw new InputError({ file: recording.path, cause, remedy: `Give at least ${SHORTEST} s; 2 to 5 s are usual.` });
  }
  const traces = await readSpan(eeg, span, "seizure window");
  requireSignal(Float64Array.from(traces.rows, rootMeanSquare), eeg, `from ${start} to ${end} s`);
  const spectrum = powerSpectrum(traces.rows, rateHz, 4);
  const rhythmHz = dominantRhythm(spectrum);
  if (prominence(spectrum, rhythmHz) < 3)
    task.warn(
      `No rhythm stands out from ${start} to ${end} s. The strongest, ${rhythmHz.toFixed(1)} Hz, may be background.`,
    );

  const narrow = { ...eeg, feed: { ...eeg.feed, filter: { ...eeg.feed.filter, rhythmHz } } };
  const rhythm = await readSpan(narrow, span, "seizure window");
  const topography = components(meanGram(rhythm.rows), COMPONENTS);
  const level = Math.sqrt(mean(rhythm.rows.map((row) => rootMeanSquare(row) ** 2)));
  const onset = locate(eeg.feed, start);
  const [first, last] = BEFORE.map((lead) => (onset?.sample ?? 0) - Math.round(lead * rateHz));
  const earlier =
    onset && last - onset.stretch.first > rateHz && (await readPotentials(narrow, onset.stretch, first, last));
  const background = earlier ? estimateNoise([earlier]) : undefined;
  // Ten seconds of a band 2 Hz wide hold too few independent samples for a covariance, so only their level is used.
  const noise =
    prior.noise ?? whiteNoise(topography[0].length, background ? noiseLevel(background) : level / DEFAULT_SNR);
  const observation: Observation = {
    label: `seizure at ${start} s`,
    traces,
    time: traces.start,
    topography,
    replicates: resampled(rhythm, topography),
    noise,
    whitener: whitenerFor(eeg, prior, noise, topography[0]),
    snr: background && level / noiseLevel(background),
    wave: await waveOfRhythm(narrow, span, { rhythm, rhythmHz, topography }, task),
    seizure: { end, rhythmHz },
  };
  return allowingForClipping(observation, eeg, await findClipping(eeg.feed, [start], [0, end - start]), {}, task);
}
