// Events of each kind, put on a person's EEG or found in it.
import { distance, type Vec3 } from "../../core/geometry/vector.js";
import type { Analysis } from "../../core/localize/analysis.js";
import { addTo, argMax, centred, scaled, type Rows } from "../../core/math/rows.js";
import type { Random } from "../../core/math/sampling.js";
import { maximum } from "../../core/math/statistics.js";
import type { Mark, Recording } from "../../core/model/recording.js";
import { addSpikes } from "../../core/signal/simulate.js";
import { memoryRecording } from "../../testbed/eeg.js";
import type { Focus, Heads } from "./foci.js";
import type { Person } from "./people.js";

export interface Case {
  readonly recording: Recording;
  readonly analysis: Analysis;
  /** Of a true source, with x to the right. */
  readonly position?: Vec3;
}

/** Makes one case, unless the person has no such events. */
export type Kind = (person: Person, heads: Heads, random: Random) => Case | undefined;

const COUNTS = [5, 10, 20, 30];
/** An event's largest channel, as a multiple of the background. */
const SIZES = [4, 12] as const;
/** In metres: how far a bilateral discharge's sources lie from the midline, and two foci from each other, at least. */
const LATERAL = 0.03;
const APART = 0.07;
const LABEL = "spike";

const between = (random: Random, low: number, high: number): number => low * (high / low) ** random.uniform();
const oneOf = <Item>(random: Random, items: readonly Item[]): Item =>
  items[Math.floor(random.uniform() * items.length)];
const secondsOf = ({ rows, rateHz }: Person): number => rows[0].length / rateHz;
const marksAt = (times: readonly number[]): Mark[] => times.map((time) => ({ time, duration: 0, label: LABEL }));
const withPeak = (field: Float64Array, volts: number): Float64Array =>
  scaled(field, volts / maximum(centred(field).map(Math.abs)));
const sizeFor = ({ background }: Person, random: Random): number => background * between(random, ...SIZES);

function someTimes(person: Person, random: Random): number[] {
  const count = oneOf(random, COUNTS);
  const slot = (secondsOf(person) - 4) / count;
  return Array.from({ length: count }, (_, i) => 2 + i * slot + (slot - 1) * random.uniform());
}

function recordingOf({ names, rateHz, ecg }: Person, rows: Rows, marks: readonly Mark[]): Recording {
  const recording = memoryRecording(ecg ? [...names, "ECG"] : names, ecg ? [...rows, ecg] : rows, rateHz, marks);
  const channels = recording.channels.map((one) => (one.name === "ECG" ? { ...one, kind: "other" as const } : one));
  return { ...recording, channels };
}

function marked(person: Person, rows: Rows, marks: readonly Mark[]): Case {
  return { recording: recordingOf(person, rows, marks), analysis: { events: [LABEL] } };
}

/** From a spike 60 ms wide at its base to a sharp wave of 150 ms, marked up to 20 ms off (standard deviation). */
function discharges(person: Person, field: Float64Array, random: Random): Case {
  const rows = person.rows.map((row) => row.slice());
  const slower = between(random, 1, 2.5);
  const train = {
    field: withPeak(field, sizeFor(person, random)),
    times: someTimes(person, random).map((time) => time / slower),
    label: LABEL,
    jitter: (0.02 * random.uniform()) / slower,
  };
  const marks = addSpikes(rows, person.rateHz * slower, train, random);
  return marked(person, rows, marksAt(marks.map(({ time }) => time * slower)));
}

/** Two fields at once, the weaker at least 0.7 of the stronger. */
function together(first: Float64Array, second: Float64Array, random: Random): Float64Array {
  const sum = withPeak(first, 1);
  addTo(sum, withPeak(second, between(random, 0.7, 1)));
  return sum;
}

function drawUntil(next: () => Focus, isFit: (focus: Focus) => boolean): Focus {
  for (;;) {
    const focus = next();
    if (isFit(focus)) return focus;
  }
}

/** A run of the person's own marks with this label. */
function ownEvents(person: Person, label: string, counts: readonly number[], random: Random): Case | undefined {
  const times = person.marks.filter((mark) => mark.label === label).map(({ time }) => time);
  if (times.length === 0) return undefined;
  const count = Math.min(times.length, oneOf(random, counts));
  const first = Math.floor(random.uniform() * (times.length - count + 1));
  return marked(person, person.rows, marksAt(times.slice(first, first + count)));
}

/** A window of 2 to 10 s that starts at `earliest` or later. */
function someWindow(person: Person, earliest: number, random: Random): [number, number] {
  const length = Math.round(between(random, 2, 10));
  const start = earliest + Math.floor(random.uniform() * (secondsOf(person) - earliest - length));
  return [start, start + length];
}

export const KINDS: Readonly<Record<string, Kind>> = {
  "true spikes": (person, heads, random) => {
    const { field, position } = heads(person.names, random)();
    return { ...discharges(person, field, random), position };
  },

  // A step at one electrode that dies away, or one shaped like a spike.
  pops: (person, _, random) => {
    const electrode = Math.floor(random.uniform() * person.names.length);
    const field = Float64Array.from(person.names, (_, e) => Number(e === electrode) * oneOf(random, [-1, 1]));
    if (random.uniform() < 0.5) return discharges(person, field, random);
    const [rows, times] = [person.rows.map((row) => row.slice()), someTimes(person, random)];
    const [volts, decay] = [field[electrode] * sizeFor(person, random), between(random, 0.02, 0.3) * person.rateHz];
    for (const time of times) {
      const after = rows[electrode].subarray(Math.round(time * person.rateHz));
      after.forEach((value, i) => (after[i] = value + volts * Math.exp(-i / decay)));
    }
    return marked(person, rows, marksAt(times));
  },

  "real blinks": (person, _, random) => ownEvents(person, "blink", [1, 3, 5, 10, 20], random),

  "bilateral discharges": (person, heads, random) => {
    const { field, mirrored } = drawUntil(heads(person.names, random), ({ position }) => position[0] > LATERAL);
    const [first, second] = random.uniform() < 0.5 ? [field, mirrored] : [mirrored, field];
    return discharges(person, together(first, second, random), random);
  },

  "random marks": (person, _, random) => marked(person, person.rows, marksAt(someTimes(person, random))),

  "two unrelated foci at once": (person, heads, random) => {
    const next = heads(person.names, random);
    const first = next();
    const second = drawUntil(next, ({ position }) => distance(position, first.position) > APART);
    return discharges(person, together(first.field, second.field, random), random);
  },

  // The electrode that sees most of the spike, and its twin on the other side.
  "spikes with two channels swapped": (person, heads, random) => {
    const next = heads(person.names, random);
    const twinOf = ({ field }: Focus): number[] => {
      const largest = argMax(centred(field).map(Math.abs));
      const name = person.names[largest].replace(
        /\d+/,
        (number) => `${Number(number) + (Number(number) % 2 ? 1 : -1)}`,
      );
      return [largest, person.names.indexOf(name)];
    };
    const focus = drawUntil(next, (one) => new Set(twinOf(one)).size === 2);
    const [one, [a, b]] = [discharges(person, focus.field, random), twinOf(focus)];
    const { channels } = one.recording;
    const swapped = channels.map((channel, c) => (c === a ? channels[b] : c === b ? channels[a] : channel));
    return { ...one, recording: { ...one.recording, channels: swapped }, position: focus.position };
  },

  "real heartbeats": (person, _, random) => ownEvents(person, "heartbeat", [10, 30, 300], random),

  "real heartbeats, without the ECG": (person, _, random) =>
    ownEvents({ ...person, ecg: undefined }, "heartbeat", [10, 30, 300], random),

  "true ictal rhythms": (person, heads, random) => {
    const { field, position } = heads(person.names, random)();
    const [seizure, hz] = [someWindow(person, 20, random), between(random, 3, 15)];
    const course = person.rows[0].map((_, i) => {
      const since = i / person.rateHz - seizure[0];
      return since > 0 && since < 15 ? Math.sin(2 * Math.PI * hz * since * (1 - 0.005 * since)) : 0;
    });
    const rows = person.rows.map((row) => row.slice());
    withPeak(field, sizeFor(person, random)).forEach((volts, e) => addTo(rows[e], course, volts));
    return { recording: recordingOf(person, rows, []), analysis: { seizure }, position };
  },

  "random instants": (person, _, random) => ({
    recording: recordingOf(person, person.rows, []),
    analysis: { time: someWindow(person, 0, random)[0] + random.uniform() },
  }),

  "healthy EEG as a seizure": (person, _, random) => ({
    recording: recordingOf(person, person.rows, []),
    analysis: { seizure: someWindow(person, 0, random) },
  }),
};
