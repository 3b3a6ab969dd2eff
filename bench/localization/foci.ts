import { add, cross, normalize, pointAt, scale, type Vec3 } from "../../core/geometry/vector.js";
import { ELECTRODE_ERRORS } from "../../core/inverse/sensor-array.js";
import { SKULL_FACTOR } from "../../core/inverse/uncertainty/head-errors.js";
import type { Rows } from "../../core/math/rows.js";
import { normals, seededRandom, type Random } from "../../core/math/sampling.js";
import type { Recording } from "../../core/model/recording.js";
import type { NamedPlace } from "../../core/signal/eeg.js";
import { addFaults, addSpikes } from "../../core/signal/simulate.js";
import { dipoleField, memoryRecording } from "../../testbed/eeg.js";
import { THREE_LAYERS, withSkullTimes } from "../../testbed/heads.js";

export const RATE_HZ = 250;
const SPIKES = 40;
const INTERVAL = 1.2;
export const SECONDS = SPIKES * INTERVAL + 4;
const MOMENT = 400e-9;
/** The same two channels fail in every case, so that one inverse of MNE's serves them all. */
export const FAULTY = { dead: 13, noisy: 5 };

/** As the analysis' `skullFactor`, and its `electrodeErrorMm` in metres. */
export interface HeadErrors {
  readonly skullFactor: number;
  readonly electrodes: number;
}

export const EXACT: HeadErrors = { skullFactor: 1, electrodes: 0 };
export const MEASURED: HeadErrors = { skullFactor: SKULL_FACTOR, electrodes: ELECTRODE_ERRORS.measured };
export const TEMPLATE: HeadErrors = { skullFactor: SKULL_FACTOR, electrodes: ELECTRODE_ERRORS.template };

/** One focus, 50 to 75 mm from the centre and at any angle, by the exact series in a head drawn with these errors. */
export function drawFocus(
  cap: readonly NamedPlace[],
  errors: HeadErrors,
  random: Random,
): { position: Vec3; field: Float64Array } {
  const draw = (size: number): Vec3 => scale(pointAt(normals(random, 3), 0), size);
  let position: Vec3;
  do position = scale(normalize(draw(1)), 0.05 + 0.025 * random.uniform());
  while (position[2] < -0.015);
  const moment = scale(normalize(draw(1)), MOMENT);

  const [slip, skull] = [draw(errors.electrodes), errors.skullFactor ** (random.normal() / 1.96)];
  const worn = cap.map(({ name, position: place }) => {
    const moved = add(add(place, cross(slip, normalize(place))), draw(errors.electrodes));
    return { name, position: scale(normalize(moved), THREE_LAYERS[2].radius) };
  });
  return { position, field: dipoleField(worn, position, moment, withSkullTimes(skull)) };
}

/** Its spikes, on a piece of the background and with faulty channels. */
export function simulateFocus(
  seed: number,
  cap: readonly NamedPlace[],
  background: Rows,
  errors: HeadErrors,
  spikes = SPIKES,
): { position: Vec3; recording: Recording } {
  const random = seededRandom(1000 + seed);
  const { position, field } = drawFocus(cap, errors, random);
  const count = SECONDS * RATE_HZ;
  const first = Math.floor(random.uniform() * (background[0].length - count));
  const rows = background.map((row) => row.slice(first, first + count));
  const times = Array.from({ length: spikes }, (_, i) => 2 + INTERVAL * (i + 0.2 * random.uniform()));
  const marks = addSpikes(rows, RATE_HZ, { field, times, label: "spike", jitter: 0.01 }, random);
  addFaults(rows, RATE_HZ, { mainsHz: 50, ...FAULTY }, random);
  const names = cap.map(({ name }) => name);
  return { position, recording: memoryRecording(names, rows, RATE_HZ, marks) };
}
