import { mean } from "../math/rows.js";

/** Each part is run forward and then backward, so nothing is delayed, and an edge is where the gain is one half. */
export interface Filter {
  /** A Butterworth high-pass of order 2. */
  readonly lowHz?: number;
  /** A Butterworth low-pass of order 4. */
  readonly highHz?: number;
  /** Notches 2 Hz wide, at this frequency and at its harmonics below twice `highHz`. */
  readonly notchHz?: number;
  /** Passes about 1 Hz on either side of this frequency. */
  readonly rhythmHz?: number;
}

/** y[n] = b0·x[n] + b1·x[n−1] + b2·x[n−2] − a1·y[n−1] − a2·y[n−2] */
type Biquad = readonly [b0: number, b1: number, b2: number, a1: number, a2: number];

const NOTCH_WIDTH_HZ = 2;
const MAX_HARMONIC = 5;
/** Two such resonators, each run twice, halve the amplitude 1 Hz from their centre. */
const RESONATOR_WIDTH_HZ = 3.1;
/** What is left of a filter's start-up at the end of its margin. */
const SETTLED = 1e-3;

/** The bilinear transform of a Butterworth filter of even order, prewarped at its edge. */
function butterworth(kind: "low" | "high", order: number, edge: number): Biquad[] {
  const k = Math.tan(Math.PI * edge);
  return Array.from({ length: order / 2 }, (_, pair) => {
    const damping = 2 * Math.sin((Math.PI * (2 * pair + 1)) / (2 * order));
    const a0 = 1 + damping * k + k * k;
    const b0 = (kind === "low" ? k * k : 1) / a0;
    return [b0, kind === "low" ? 2 * b0 : -2 * b0, b0, (2 * (k * k - 1)) / a0, (1 - damping * k + k * k) / a0];
  });
}

/** A notch, or its complement, a resonator. Frequencies are in cycles per sample. */
function narrow(kind: "stop" | "pass", centre: number, width: number): Biquad {
  const gain = 1 / (1 + Math.tan(Math.PI * width));
  const a1 = -2 * gain * Math.cos(2 * Math.PI * centre);
  return kind === "stop" ? [gain, a1, gain, a1, 2 * gain - 1] : [1 - gain, 0, gain - 1, a1, 2 * gain - 1];
}

function notchedHz({ notchHz, highHz = Infinity }: Filter, rateHz: number): number[] {
  const harmonics = notchHz ? Array.from({ length: MAX_HARMONIC }, (_, k) => (k + 1) * notchHz) : [];
  return harmonics.filter((hz) => hz < Math.min(rateHz / 2 - NOTCH_WIDTH_HZ, 2 * highHz));
}

function sections(filter: Filter, rateHz: number): Biquad[] {
  const { lowHz, highHz, rhythmHz } = filter;
  const parts: Biquad[] = [];
  if (lowHz) parts.push(...butterworth("high", 2, lowHz / rateHz));
  if (highHz) parts.push(...butterworth("low", 4, highHz / rateHz));
  for (const hz of notchedHz(filter, rateHz)) parts.push(narrow("stop", hz / rateHz, NOTCH_WIDTH_HZ / rateHz));
  if (rhythmHz) {
    const resonator = narrow("pass", rhythmHz / rateHz, RESONATOR_WIDTH_HZ / rateHz);
    parts.push(resonator, resonator);
  }
  return parts;
}

/** How many samples the filter needs on each side of a window, for the window's own to be right. */
export function settlingSamples(filter: Filter, rateHz: number): number {
  const slowest = ([, , , a1, a2]: Biquad): number => {
    const discriminant = a1 * a1 - 4 * a2;
    return discriminant < 0 ? Math.sqrt(a2) : (Math.abs(a1) + Math.sqrt(discriminant)) / 2;
  };
  return Math.ceil(Math.max(0, ...sections(filter, rateHz).map((part) => Math.log(SETTLED) / Math.log(slowest(part)))));
}

const UNCHANGED: Biquad = [1, 0, 0, 0, 0];

/** Two sections in one pass, which lets the processor overlap their recurrences. */
// prettier-ignore
function run(x: Float64Array, p: Biquad, q: Biquad, first: number, step: number): void {
  const p0 = p[0], p1 = p[1], p2 = p[2], p3 = p[3], p4 = p[4], q0 = q[0], q1 = q[1], q2 = q[2], q3 = q[3], q4 = q[4];
  let s1 = 0, s2 = 0, t1 = 0, t2 = 0;
  for (let i = first, left = x.length; left > 0; i += step, left--) {
    // The offsets keep a silent stretch from decaying into subnormal numbers, which are very slow.
    const input = x[i] + 1e-100, between = p0 * input + s1, next = between + 1e-100, output = q0 * next + t1;
    s1 = p1 * input + s2 - p3 * between;
    s2 = p2 * input - p4 * between;
    t1 = q1 * next + t2 - q3 * output;
    t2 = q2 * next - q4 * output;
    x[i] = output;
  }
}

/** The hum at an end is measured over this many seconds. */
const HUM_SECONDS = 0.4;

/**
 * A mirror runs the hum backwards, and a notch would ring at the kink like a burst of fast activity. This turns it
 * round again in the `count` samples outside `padded[end]`. `inward` is 1 at the start and −1 at the end.
 */
function continueHum(
  padded: Float64Array,
  end: number,
  inward: number,
  count: number,
  window: number,
  cycles: number,
): void {
  // Of a·cos + b·sin about the end, a mirror changes only the sine's sign.
  let b = 0;
  for (let k = 0; k < window; k++)
    b +=
      (4 / window) *
      Math.sin((Math.PI * k) / window) ** 2 *
      padded[end + inward * k] *
      Math.sin(2 * Math.PI * cycles * k);
  for (let k = 1; k <= count; k++) padded[end - inward * k] -= 2 * b * Math.sin(2 * Math.PI * cycles * k);
}

/**
 * Filters samples that have no gap. `mirrored` samples are added before and after, for the filter to settle on:
 * by default all that it needs, and fewer when the samples bring margins of their own.
 */
export function applyFilter(
  samples: Float64Array,
  filter: Filter,
  rateHz: number,
  mirrored?: readonly [before: number, after: number],
): Float64Array {
  const parts = sections(filter, rateHz);
  if (parts.length === 0) return samples;
  const needed = settlingSamples(filter, rateHz);
  const [before, after] = mirrored ?? [needed, needed];
  const level = mean(samples);
  const period = Math.max(1, 2 * samples.length - 2);
  const padded = new Float64Array(before + samples.length + after);
  for (let i = 0; i < padded.length; i++) {
    let at = Math.abs(i - before);
    if (at >= samples.length) at = Math.min(at % period, period - (at % period));
    padded[i] = samples[at] - level;
  }
  const window = Math.round(HUM_SECONDS * rateHz);
  for (const hz of samples.length > window ? notchedHz(filter, rateHz) : []) {
    if (before > 0) continueHum(padded, before, 1, before, window, hz / rateHz);
    if (after > 0) continueHum(padded, before + samples.length - 1, -1, after, window, hz / rateHz);
  }
  for (const [first, step] of [
    [0, 1],
    [padded.length - 1, -1],
  ])
    for (let k = 0; k < parts.length; k += 2) run(padded, parts[k], parts[k + 1] ?? UNCHANGED, first, step);
  const filtered = padded.subarray(before, before + samples.length);
  return filter.lowHz || filter.rhythmHz ? filtered : filtered.map((value) => value + level);
}

export function describeFilter({ lowHz, highHz, notchHz, rhythmHz }: Filter): string {
  const parts = [
    lowHz && `high-pass ${lowHz} Hz`,
    highHz && `low-pass ${highHz} Hz`,
    notchHz && `notch ${notchHz} Hz`,
    rhythmHz && `${rhythmHz.toFixed(1)} ± 1 Hz`,
  ];
  return parts.filter(Boolean).join(", ") || "none";
}
