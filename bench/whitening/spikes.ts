// A simulated focus' spikes, on a healthy person's EEG.
import { IDENTITY } from "../../core/geometry/matrix3.js";
import type { Vec3 } from "../../core/geometry/vector.js";
import { addTo, centred, eigen, gram, product, rootMeanSquare, scaled, type Rows } from "../../core/math/rows.js";
import type { Random } from "../../core/math/sampling.js";
import { maximum } from "../../core/math/statistics.js";
import type { Recording } from "../../core/model/recording.js";
import { averageReference } from "../../core/model/reference.js";
import { addSpikes } from "../../core/signal/simulate.js";
import { dipoleField, memoryRecording, sphereCap } from "../../testbed/eeg.js";
import { drawFocus, EXACT, MEASURED, TEMPLATE, type HeadErrors } from "../localization/foci.js";
import type { Person } from "../verdicts/people.js";

export interface Scenario {
  readonly errors: HeadErrors;
  readonly counts?: readonly number[];
  /** A spike's largest channel is one to three times this multiple of the background. */
  readonly size?: number;
  /** The focus' own activity between its spikes, along each axis, as a share of their height. */
  readonly activity?: number;
  /** How many times as long as a spike its waves last. */
  readonly slowness?: number;
  /** How many of the background's strongest components are projected out, as by ICA. */
  readonly cleaned?: number;
}

export const SCENARIOS: Readonly<Record<string, Scenario>> = {
  "exact head": { errors: EXACT },
  "measured electrodes": { errors: MEASURED },
  "template electrodes": { errors: TEMPLATE },
  "strong spikes": { errors: MEASURED, size: 20 },
  "focus active between spikes": { errors: TEMPLATE, counts: [5], activity: 0.3 },
  "three components removed": { errors: MEASURED, cleaned: 3 },
  "broad waves of an active focus": { errors: TEMPLATE, counts: [5], activity: 0.3, slowness: 4 },
};

/** In seconds: the standard deviation of a mark's distance from its spike. */
const JITTER = 0.01;

function withoutComponents(rows: Rows, background: Rows, count: number): Rows {
  const strongest = eigen(gram(averageReference(background.map(centred)))).vectors.slice(0, count);
  const courses = product(strongest, rows);
  rows.forEach((row, e) => strongest.forEach((map, k) => addTo(row, courses[k], -map[e])));
  return rows;
}

export function simulate(
  person: Person,
  scenario: Scenario,
  random: Random,
): { position: Vec3; times: number[]; recording: Recording } {
  const { errors, counts = [5, 10, 20, 30], size = 4, activity = 0, slowness = 1, cleaned } = scenario;
  const { names, rateHz } = person;
  const pick = (count: number): number => Math.floor(random.uniform() * count);
  const cap = sphereCap(names);
  const { position, field: unscaled } = drawFocus(cap, errors, random);
  const height = person.background * size * 3 ** random.uniform();
  const field = scaled(unscaled, height / maximum(unscaled.map(Math.abs)));
  const rows = person.rows.map((row) => row.slice());
  for (const axis of activity ? IDENTITY : []) {
    const own = dipoleField(cap, position, axis);
    const course = centred(person.rows[pick(rows.length)].toReversed());
    const weight = (activity * height) / maximum(own.map(Math.abs)) / rootMeanSquare(course);
    rows.forEach((row, e) => addTo(row, course, weight * own[e]));
  }
  const count = counts[pick(counts.length)];
  const slot = (rows[0].length / rateHz - 4) / count;
  const times = Array.from({ length: count }, (_, i) => 2 + i * slot + (slot - 1) * random.uniform());
  // At a higher rate, a wave takes more samples.
  const train = { field, times: times.map((time) => time / slowness), label: "spike", jitter: JITTER / slowness };
  const marks = addSpikes(rows, slowness * rateHz, train, random).map((mark) => ({
    ...mark,
    time: slowness * mark.time,
  }));
  const recorded = cleaned ? withoutComponents(rows, person.rows, cleaned) : rows;
  return { position, times, recording: memoryRecording(names, recorded, rateHz, marks) };
}
