import { InputError } from "../../errors.js";
import { DEFAULT_SNR } from "../../inverse/index.js";
import { mean, rootMeanSquare } from "../../math/rows.js";
import { findClipping } from "../../signal/clipping.js";
import { readPotentials, type Eeg } from "../../signal/eeg.js";
import { estimateNoise, noiseLevel, whiteNoise } from "../../signal/noise.js";
import { dominantRhythm, powerSpectrum, prominence } from "../../signal/spectrum.js";
import { locate } from "../../signal/traces.js";
import type { Task } from "../../task.js";
import { inSeconds } from "../../units.js";
import { allowingForClipping } from "./clipped.js";
import { principalMaps, secondMoments } from "./components.js";
import { requireSignal, whitenerFor, type KnownNoise, type Observation } from "./observation.js";
import { bootstrapRhythm } from "./replicates.js";
import { waveOfRhythm } from "./rhythm.js";
import { readSpan } from "./span.js";

/** In seconds. */
const SHORTEST = 1;
/** Principal components kept of the rhythm. */
const COMPONENTS = 8;
/** The background is taken from this many seconds before the window. */
const BEFORE = [12, 2] as const;

/**
 * The dominant rhythm of a window at a seizure's onset, filtered 1 Hz to either side. The mean power of its samples'
 * maps equals the summed power of its principal components, so only those are solved.
 */
export async function observeSeizure(
  eeg: Eeg,
  span: readonly [number, number],
  known: KnownNoise,
  task: Task,
): Promise<Observation> {
  const [start, end] = span;
  const { rateHz, recording } = eeg.feed;
  if (end - start < SHORTEST) {
    const cause = `The seizure window, ${inSeconds(start)} to ${inSeconds(end)} s, is too short to show a rhythm.`;
    throw new InputError({ file: recording.path, cause, remedy: `Give at least ${SHORTEST} s; 2 to 5 s are usual.` });
  }
  const traces = await readSpan(eeg, span, "seizure window");
  requireSignal(Float64Array.from(traces.rows, rootMeanSquare), eeg, `from ${inSeconds(start)} to ${inSeconds(end)} s`);
  const spectrum = powerSpectrum(traces.rows, rateHz, 4);
  const rhythmHz = dominantRhythm(spectrum);
  if (prominence(spectrum, rhythmHz) < 3)
    task.warn(
      `No rhythm stands out from ${inSeconds(start)} to ${inSeconds(end)} s. The strongest, ${rhythmHz.toFixed(1)} Hz, may be background.`,
    );

  const narrow = { ...eeg, feed: { ...eeg.feed, filter: { ...eeg.feed.filter, rhythmHz } } };
  const rhythm = await readSpan(narrow, span, "seizure window");
  const topography = principalMaps(secondMoments(rhythm.rows), COMPONENTS);
  const level = Math.sqrt(mean(rhythm.rows.map((row) => rootMeanSquare(row) ** 2)));
  const onset = locate(eeg.feed, start);
  const [first, last] = BEFORE.map((lead) => (onset?.sample ?? 0) - Math.round(lead * rateHz));
  const earlier =
    onset && last - onset.stretch.first > rateHz && (await readPotentials(narrow, onset.stretch, first, last));
  const background = earlier ? estimateNoise([earlier]) : undefined;
  // Ten seconds of a band 2 Hz wide hold too few independent samples for a covariance, so only their level is used.
  const noise =
    known.noise ?? whiteNoise(topography[0].length, background ? noiseLevel(background) : level / DEFAULT_SNR);
  const observation: Observation = {
    label: `seizure at ${inSeconds(start)} s`,
    traces,
    time: traces.start,
    topography,
    replicates: bootstrapRhythm(rhythm, topography),
    noise,
    whitener: whitenerFor(eeg, known, noise),
    snr: background && level / noiseLevel(background),
    wave: await waveOfRhythm(narrow, span, { rhythm, rhythmHz, topography }, task),
    seizure: { end, rhythmHz },
  };
  return allowingForClipping(observation, eeg, await findClipping(eeg.feed, [start], [0, end - start]), {}, task);
}
