// What clipped channels do to an observation.
import { allowingFor } from "../../inverse/whitener.js";
import { diagonalRows, gram, type Rows } from "../../math/rows.js";
import type { Clipping } from "../../signal/clipping.js";
import type { Eeg } from "../../signal/eeg.js";
import { toPotentials } from "../../signal/wiring.js";
import type { Task } from "../../task.js";
import { listed } from "../../words.js";
import type { Observation } from "./observation.js";

const MOST_NAMED = 12;

/** Electrodes × channels: the error that each channel brings into the potentials. */
function errorMaps({ referencing }: Eeg, errors: Float64Array): Rows {
  return toPotentials(referencing, diagonalRows(errors));
}

/**
 * Warns of clipped channels, and counts what they may have lost as noise: in the inverse at the time localised, and in
 * the verdict at the wave's peak. A rhythm has neither time.
 */
export function allowingForClipping(
  observation: Observation,
  eeg: Eeg,
  clipping: Clipping,
  times: { readonly localised?: number; readonly peak?: number },
  task: Task,
): Observation {
  if (clipping.channels.length === 0) return observation;
  const { label, whitener, wave } = observation;
  const { recording, channels } = eeg.feed;
  const named = (some: readonly number[]): string[] => some.map((c) => recording.channels[channels[c]].name);
  const [localised, atPeak] = [clipping.errors(times.localised), clipping.errors(times.peak)];
  const worstFirst = clipping.channels.toSorted((a, b) => atPeak[b] - atPeak[a]);
  const clipped = named(worstFirst.filter((c) => localised[c] > 0 || atPeak[c] > 0));
  task.warn(
    `"${label}": the signal is clipped at the amplifier's range in ${listed(named(worstFirst), MOST_NAMED)}. ` +
      (clipped.length > 0
        ? "Clipped samples are given little weight, and the place is the less exact. An export with a wider range would help."
        : "The wave that is localised stays within it."),
  );
  const cutOff = gram(errorMaps(eeg, atPeak));
  const allowing = allowingFor(whitener, errorMaps(eeg, localised));
  return { ...observation, clipped, whitener: allowing, wave: { ...wave, cutOff } };
}
