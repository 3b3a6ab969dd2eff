import { InputError } from "../errors.js";
import { lowered, mean, type Rows } from "../math/rows.js";
import { evenSample } from "../math/sampling.js";
import { median } from "../math/statistics.js";
import { isArtefact } from "../model/marks.js";
import { checkpoint, type Task } from "../task.js";
import type { Eeg } from "./eeg.js";
import { settlingSamples } from "./filter.js";
import { flatReasons, hasFlatStretch } from "./flat.js";
import { crop, locate, readWithRaw, timeOf, type Stretch, type Traces } from "./traces.js";
import { toPotentials } from "./wiring.js";

export interface Epoch {
  /** The time of its mark in the recording. */
  readonly mark: number;
  /** What alignment added to that. */
  readonly shift: number;
  /** Timed from the mark, and long enough for any shift. */
  readonly traces: Traces;
  /** Samples of the background before it, for the noise. */
  readonly background: Traces;
}

export interface SetAside {
  readonly time: number;
  readonly reason: string;
}

export interface Epochs {
  readonly epochs: readonly Epoch[];
  readonly setAside: readonly SetAside[];
  /** The marks of those that may be another type than the rest, though not surely enough to part them. */
  readonly doubtful?: readonly number[];
  /** Aligning them was tried, and made them less alike. */
  readonly isLeftAsMarked?: boolean;
  /** The times that every epoch covers, whatever its shift. */
  readonly span: readonly [number, number];
  readonly baseline?: readonly [number, number];
  readonly maxShift: number;
}

const SPAN = [-0.3, 0.5] as const;
const BASELINE_END = -0.1;
const MAX_SHIFT = 0.06;
/** The least that must be recorded on each side of a mark. */
const LEAST_ROOM = 0.08;
const BACKGROUND = { from: -1.35, to: -0.15, rateHz: 125 };
/** Marks closer than this are one spike marked twice. */
const SAME_SPIKE = 0.04;
/** Samples held for all the epochs of one label: 480 MB. */
const MAX_VALUES = 6e7;
/** At most this many marks, and seconds, are read at once. */
const NEAR_MARKS = 32;
const SHARED_SECONDS = 30;

/** The time from which on all samples are numbers. */
function soundFrom(traces: Traces): number {
  return timeOf(traces, 1 + Math.max(...traces.rows.map((row) => row.findLastIndex(Number.isNaN))));
}

function everyNth(traces: Traces, step: number): Traces {
  const thin = (row: Float64Array): Float64Array =>
    step === 1 ? row.slice() : new Float64Array(Math.ceil(row.length / step)).map((_, i) => row[i * step]);
  return { rateHz: traces.rateHz / step, start: traces.start, rows: traces.rows.map(thin) };
}

/** Filtered potentials, and the channels as they were recorded. */
interface Samples {
  readonly rows: Rows;
  readonly raw: Rows;
}

/** Marks that follow closely are read and filtered together, as their filters' margins overlap. */
function sharingReader(
  eeg: Eeg,
  after: number,
): (stretch: Stretch, first: number, end: number, coming: readonly ReturnType<typeof locate>[]) => Promise<Samples> {
  const { filter, rateHz } = eeg.feed;
  const near = 2 * settlingSamples(filter, rateHz);
  let held: (Samples & { stretch: Stretch; first: number }) | undefined;
  return async (stretch, first, end, coming) => {
    if (held?.stretch !== stretch || first < held.first || end > held.first + held.rows[0].length) {
      let far = end;
      for (const next of coming)
        if (next?.stretch === stretch && next.sample < Math.min(far + near, first + SHARED_SECONDS * rateHz))
          far = Math.max(far, next.sample + after);
      const { traces, raw } = await readWithRaw(eeg.feed, stretch, first, far);
      held = { stretch, first, raw, rows: toPotentials(eeg.referencing, traces.rows) };
    }
    const from = held.first;
    const wanted = (row: Float64Array): Float64Array => row.subarray(first - from, end - from);
    return { rows: held.rows.map(wanted), raw: held.raw.map(wanted) };
  };
}

/**
 * Reads the samples around each mark, and nothing else. In a file of short epochs the span shrinks to what most marks
 * have. A low-passed recording at a high rate is thinned to 500 samples a second or more.
 */
export async function cutEpochs(
  eeg: Eeg,
  times: readonly number[],
  options: { readonly baseline?: "off" | readonly [number, number]; readonly align?: boolean },
  task: Task,
): Promise<Epochs> {
  const { rateHz, filter, recording } = eeg.feed;
  const step = filter.highHz ? Math.max(1, Math.floor(rateHz / Math.max(500, 6 * filter.highHz))) : 1;
  const chosen = options.baseline === "off" ? undefined : options.baseline;
  const places = times.map((time) => locate(eeg.feed, time));
  const inside = places.filter((place) => place !== undefined);
  const reach = (wanted: number, rooms: number[]): number =>
    step *
    Math.floor(
      Math.max(LEAST_ROOM * rateHz, Math.min((wanted + MAX_SHIFT) * rateHz + step / 2, median(rooms) || 0)) / step,
    );
  const before = reach(
    -Math.min(SPAN[0], chosen?.[0] ?? 0),
    inside.map(({ stretch, sample }) => sample - stretch.first),
  );
  const after = reach(
    Math.max(SPAN[1], chosen?.[1] ?? 0),
    inside.map(({ stretch, sample }) => stretch.end - 1 - sample),
  );
  const shift = step * Math.floor(Math.min(MAX_SHIFT * rateHz, before / 4, after / 4) / step);
  const span = [(shift - before) / rateHz, (after - shift) / rateHz] as const;
  if (chosen && (chosen[1] <= span[0] || chosen[0] >= span[1])) {
    throw new InputError({
      file: recording.path,
      cause: `The baseline lies outside the epochs, which run from ${span[0].toFixed(3)} to ${span[1].toFixed(3)} s.`,
      remedy: "Give the baseline in seconds from the mark, such as -0.3,-0.1.",
    });
  }

  const perEpoch = eeg.electrodes.length * ((before + after) / step - BACKGROUND.from * BACKGROUND.rateHz);
  const affordable = new Set(evenSample(times.length, Math.floor(MAX_VALUES / perEpoch)));
  const artefacts = recording.marks.filter((mark) => isArtefact(mark.label));
  const read = sharingReader(eeg, after + 1);
  const epochs: Epoch[] = [];
  const flat: boolean[][] = [];
  const setAside: SetAside[] = [];
  for (const [i, time] of times.entries()) {
    await checkpoint(task, "Reading the marked events", i / times.length);
    const place = places[i];
    const marked = artefacts.find((mark) => mark.time < time + span[1] && mark.time + mark.duration > time + span[0]);
    const refuse = (reason: string): number => setAside.push({ time, reason });
    if (!place) refuse("outside the recording, or in a gap");
    else if (place.sample - before < place.stretch.first || place.sample + after >= place.stretch.end)
      refuse("too near a gap or an end of the recording");
    else if (time - times[i - 1] < SAME_SPIKE) refuse("marked twice");
    else if (marked) refuse(`in a stretch marked "${marked.label}"`);
    else if (!affordable.has(i)) refuse("more marks than are held in memory");
    else {
      const { stretch, sample } = place;
      const first = Math.max(stretch.first, sample - Math.max(before, Math.round(-BACKGROUND.from * rateHz)));
      const { rows, raw } = await read(stretch, first, sample + after + 1, places.slice(i, i + NEAR_MARKS));
      const all = { rateHz, start: (first - sample) / rateHz, rows };
      const [sound, afterLast] = [soundFrom(all), (times[i - 1] ?? -Infinity) + SPAN[1] - time];
      const quietFrom = Math.min(span[0], Math.max(BACKGROUND.from, afterLast, sound));
      const quiet = crop(all, quietFrom, Math.max(BACKGROUND.to, span[0] / 2));
      if (sound > (0.5 - before) / rateHz) refuse("holds samples that are missing or not numbers");
      else {
        flat.push(raw.map((row) => hasFlatStretch(row.subarray(sample - before - first), rateHz)));
        const traces = everyNth(crop(all, -before / rateHz, Infinity), step);
        epochs.push({
          mark: time,
          shift: 0,
          traces,
          background: everyNth(quiet, Math.ceil(rateHz / BACKGROUND.rateHz)),
        });
      }
    }
  }
  const baseline = options.baseline === "off" ? undefined : (chosen ?? [span[0], Math.max(BASELINE_END, span[0] / 2)]);
  const maxShift = options.align === false ? 0 : shift / rateHz;
  return withoutEpochs({ epochs, setAside, span, baseline, maxShift }, flatReasons(eeg.feed, flat));
}

function removeBaseline(traces: Traces, baseline?: readonly [number, number]): Traces {
  if (!baseline) return traces;
  const levels = crop(traces, ...baseline).rows.map(mean);
  const rows: Rows = traces.rows.map((row, i) => lowered(row, levels[i]));
  return { ...traces, rows };
}

/** An epoch as it enters the average: timed from its aligned mark, and without its baseline's mean. */
export function epochTraces({ span, baseline }: Epochs, { traces, shift }: Epoch): Traces {
  return removeBaseline({ ...crop(traces, span[0] + shift, span[1] + shift), start: span[0] }, baseline);
}

/** The same epochs, less those for which there is a reason. */
export function withoutEpochs(epochs: Epochs, reasons: readonly (string | undefined)[]): Epochs {
  const refused = epochs.epochs.flatMap(({ mark }, i) => (reasons[i] ? [{ time: mark, reason: reasons[i] }] : []));
  return {
    ...epochs,
    epochs: epochs.epochs.filter((_, i) => !reasons[i]),
    setAside: [...epochs.setAside, ...refused].sort((a, b) => a.time - b.time),
  };
}
