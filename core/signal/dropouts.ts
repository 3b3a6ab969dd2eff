// Samples that hold no EEG. A filter would spread each of them over seconds, so they are interpolated before it runs.
import { median } from "../math/statistics.js";

/** Samples `first` to `end - 1`. */
export interface SampleRange {
  readonly first: number;
  readonly end: number;
}

/** A lone sample is a glitch if it is this many volts, and this many times the usual step, from both its neighbours. */
const GLITCH = { volts: 5e-3, steps: 200 };
/** A constant stretch is a dropout if it lasts this long, and the signal jumps to it by this many usual steps. */
const DROPOUT = { seconds: 0.25, steps: 20 };
/** The usual step is measured over this many samples. */
const NEARBY = 32;

/** Every stretch of at least `least` equal samples. */
export function constantStretches(samples: Float64Array, least: number): SampleRange[] {
  const found: SampleRange[] = [];
  for (let first = 0, end = 1; end <= samples.length; end++) {
    if (samples[end] === samples[first]) continue;
    if (end - first >= least) found.push({ first, end });
    first = end;
  }
  return found;
}

/** The median step between the samples from `first` on. NaN if there are none. */
function usualStep(samples: Float64Array, first: number): number {
  const nearby = samples.subarray(Math.max(0, first), Math.max(0, first + NEARBY));
  return median(nearby.slice(1).map((value, i) => Math.abs(value - nearby[i])));
}

function findDropouts(samples: Float64Array, rateHz: number): SampleRange[] {
  const jumps = (step: number, usual: number): boolean => usual > 0 && Math.abs(step) > DROPOUT.steps * usual;
  const found = constantStretches(samples, Math.max(2, DROPOUT.seconds * rateHz)).filter(
    ({ first, end }) =>
      jumps(samples[first] - samples[first - 1], usualStep(samples, first - NEARBY)) ||
      jumps(samples[end] - samples[first], usualStep(samples, end)),
  );
  for (let i = 0; i < samples.length; i++) {
    const value = samples[i];
    if (Math.abs(value - samples[i - 1]) <= GLITCH.volts) continue;
    const leap = Math.min(Math.abs(value - samples[i - 1]), Math.abs(value - samples[i + 1]));
    const isGlitch = leap > GLITCH.volts && leap > GLITCH.steps * (usualStep(samples, i - NEARBY / 2) || Infinity);
    if (isGlitch || !Number.isFinite(value)) found.push({ first: i, end: i + 1 });
  }
  return found;
}

/** With a straight line in place of each run of NaN. */
export function interpolated(samples: Float64Array): Float64Array {
  const whole = samples.slice();
  for (let first = 0; first < whole.length; first++) {
    if (!Number.isNaN(whole[first])) continue;
    let end = first;
    while (Number.isNaN(whole[end])) end++;
    const from = first > 0 ? whole[first - 1] : (whole.at(end) ?? 0);
    const to = whole.at(end) ?? from;
    for (let i = first; i < end; i++) whole[i] = from + ((to - from) * (i - first + 1)) / (end - first + 1);
  }
  return whole;
}

/**
 * Filters samples, with a straight line in place of those that are not numbers, are lone glitches, or lie in a stretch
 * at which the signal was cut off. In the result those samples, and no others, are NaN.
 */
export function filterAcrossDropouts(
  samples: Float64Array,
  rateHz: number,
  filter: (whole: Float64Array) => Float64Array,
): Float64Array {
  const dropouts = findDropouts(samples, rateHz);
  if (dropouts.length === 0) return filter(samples);
  const blanked = (values: Float64Array): Float64Array => {
    for (const { first, end } of dropouts) values.fill(NaN, first, end);
    return values;
  };
  return blanked(filter(interpolated(blanked(samples.slice()))));
}
