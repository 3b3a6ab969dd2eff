import { addTo, argMax, zeroRows } from "../math/rows.js";
import { isLocalMaximum } from "../math/statistics.js";
import { epochTraces, type Epochs } from "./epochs.js";
import { fieldPower, sampleAt, timeOf, type Traces } from "./traces.js";

export function averageEpochs(epochs: Epochs): Traces {
  const first = epochTraces(epochs, epochs.epochs[0]);
  const rows = zeroRows(first.rows.length, first.rows[0].length);
  for (const epoch of epochs.epochs)
    epochTraces(epochs, epoch).rows.forEach((row, i) => addTo(rows[i], row, 1 / epochs.epochs.length));
  return { ...first, rows };
}

export const LATENCIES = ["onset", "half-rise", "peak"] as const;
export type Latency = (typeof LATENCIES)[number];
export type Latencies = Readonly<Record<Latency, number>>;

/** A spike's peak is looked for this near to its marks, in seconds. The slow wave, which may be larger, comes later. */
export const PEAK_WINDOW = 0.075;
/** The rise starts at this share of the peak, or at this many times the noise: before that a map shows only noise. */
const ONSET_SHARE = 0.15;
const ONSET_SNR = 2;

/** Whether the global field power has a maximum at this time. */
export function isPeak(average: Traces, time: number): boolean {
  return isLocalMaximum(fieldPower(average), sampleAt(average, time));
}

/** No sample before the half rise stands above the noise. The onset then has the half rise's time, and is no finding. */
export function isOnsetLost(latencies: Latencies): boolean {
  return latencies.onset === latencies["half-rise"];
}

/** The moments that were found, in their order. */
export function foundLatencies(latencies: Latencies): [name: Latency, time: number][] {
  return LATENCIES.filter((name) => name !== "onset" || !isOnsetLost(latencies)).map((name) => [name, latencies[name]]);
}

/**
 * From the global field power. The peak is its highest maximum within `PEAK_WINDOW` of time 0, or the higher end of that
 * span if it has none. The half rise is where it first stays above half of that. The onset is where, further back, it
 * meets the noise (`noiseLevel`, in volts) or stops falling.
 */
export function findLatencies(average: Traces, noiseLevel: number): Latencies {
  const power = fieldPower(average);
  const near = power.map((value, i) => (Math.abs(timeOf(average, i)) <= PEAK_WINDOW + 1e-9 ? value : 0));
  const maxima = near.map((value, i) => (isLocalMaximum(power, i) ? value : 0));
  const peak = argMax(maxima.some((value) => value > 0) ? maxima : near);
  let half = peak;
  // A dip deeper than the noise parts this wave from an earlier one.
  const stillFalling = (from: number, lowest: number): boolean => power[from - 1] < power[lowest] + noiseLevel;
  for (let i = peak; i > 0 && power[i - 1] >= power[peak] / 2 && stillFalling(i, half); i--)
    if (power[i - 1] < power[half]) half = i - 1;
  const floor = Math.max(ONSET_SHARE * power[peak], ONSET_SNR * noiseLevel);
  let onset = half;
  while (onset > 0 && power[onset - 1] > floor && power[onset - 1] < power[onset]) onset--;
  return { onset: timeOf(average, onset), "half-rise": timeOf(average, half), peak: timeOf(average, peak) };
}
