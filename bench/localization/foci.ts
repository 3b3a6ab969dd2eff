import { add, cross, normalize, pointAt, scale, type Vec3 } from "../../core/geometry/vector.js";
import { ELECTRODE_ERRORS, SKULL_FACTOR } from "../../core/inverse/head-errors.js";
import type { NamedPlace } from "../../core/signal/eeg.js";
import type { Recording } from "../../core/signal/recording.js";
import type { Rows } from "../../core/math/rows.js";
import { normals, seededRandom } from "../../core/math/sampling.js";
import { addFaults, addSpikes } from "../../core/signal/simulate.js";
import { dipoleField, memoryRecording } from "../../test/support/eeg.js";
import { THREE_LAYERS } from "../../test/support/heads.js";

export const RATE_HZ = 250;
const SPIKES = 40;
const INTERVAL = 1.2;
export const SECONDS = SPIKES * INTERVAL + 4;
const MOMENT = 400e-9;
/** The same two channels fail in every case, so that one inverse of MNE's serves them all. */
export const FAULTY = { dead: 13, noisy: 5 };

export const withSkull = (factor: number): typeof THREE_LAYERS =>
  THREE_LAYERS.map((layer, k) => (k === 1 ? { ...layer, conductivity: factor * layer.conductivity } : layer));

/**
 * One focus, 50 to 75 mm from the centre and at any angle, by the exact series. `isUncertain` gives the true head a
 * skull and electrodes that differ from the model's, by the errors that the 95 % region assumes for measured positions.
 */
export function simulateFocus(
  seed: number,
  cap: readonly NamedPlace[],
  background: Rows,
  isUncertain: boolean,
): { position: Vec3; field: Float64Array; recording: Recording } {
  const random = seededRandom(1000 + seed);
  const draw = (size: number): Vec3 => scale(pointAt(normals(random, 3), 0), size);
  let position: Vec3;
  do position = scale(normalize(draw(1)), 0.05 + 0.025 * random.uniform());
  while (position[2] < -0.015);
  const moment = scale(normalize(draw(1)), MOMENT);

  const [slip, skull] = [draw(ELECTRODE_ERRORS.measured.cap), SKULL_FACTOR ** (random.normal() / 1.96)];
  const worn = cap.map(({ name, position: place }) => {
    const moved = add(add(place, cross(slip, normalize(place))), draw(ELECTRODE_ERRORS.measured.each));
    return { name, position: scale(normalize(moved), THREE_LAYERS[2].radius) };
  });
  const field = isUncertain
    ? dipoleField(worn, position, moment, withSkull(skull))
    : dipoleField(cap, position, moment);

  const count = SECONDS * RATE_HZ;
  const first = Math.floor(random.uniform() * (background[0].length - count));
  const rows = background.map((row) => row.slice(first, first + count));
  const times = Array.from({ length: SPIKES }, (_, i) => 2 + INTERVAL * (i + 0.2 * random.uniform()));
  const marks = addSpikes(rows, RATE_HZ, { field, times, label: "spike", jitter: 0.01 }, random);
  addFaults(rows, RATE_HZ, { mainsHz: 50, ...FAULTY }, random);
  const names = cap.map(({ name }) => name);
  return { position, field, recording: memoryRecording(names, rows, RATE_HZ, marks) };
}
