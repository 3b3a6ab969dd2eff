import { addTo, eigen, gram, product, scaled, trace, transposed, zeroRows, type Rows } from "../math/rows.js";
import { normals, type Random } from "../math/sampling.js";
import type { Mark } from "../model/recording.js";
import { averageReference } from "../model/reference.js";

/** A spike of height 1 at time 0, about 60 ms wide at its base, and the slow wave after it. */
function spikeWave(time: number): number {
  const bump = (centre: number, width: number): number => Math.exp(-0.5 * ((time - centre) / width) ** 2);
  return bump(0, time < 0 ? 0.011 : 0.014) - 0.25 * bump(0.05, 0.015) + 0.45 * bump(0.2, 0.055);
}

/** Of variance 1: a spectrum that falls above 3 Hz, and an alpha rhythm. */
function backgroundCourse(count: number, rateHz: number, random: Random): Float64Array {
  const [slow, alpha] = [Math.exp((-2 * Math.PI * 3) / rateHz), Math.exp((-2 * Math.PI) / rateHz)];
  const [cos, sin] = [Math.cos((2 * Math.PI * 10) / rateHz), Math.sin((2 * Math.PI * 10) / rateHz)];
  let [drift, real, imaginary] = normals(random, 3);
  return new Float64Array(count).map(() => {
    drift = slow * drift + Math.sqrt(1 - slow ** 2) * random.normal();
    const turned = alpha * (cos * real - sin * imaginary) + Math.sqrt(2 - 2 * alpha ** 2) * random.normal();
    imaginary = alpha * (sin * real + cos * imaginary);
    real = turned;
    return Math.sqrt(0.75) * drift + 0.5 * real;
  });
}

/**
 * Background EEG: the columns of `fields` (electrodes × dipoles), all active independently, at `brain` volts root mean
 * square against their average, and white noise of `sensor` volts at each electrode.
 */
export function backgroundEeg(
  fields: Rows,
  { seconds, rateHz, brain, sensor }: { seconds: number; rateHz: number; brain: number; sensor: number },
  random: Random,
): Float64Array[] {
  const covariance = gram(averageReference(fields.map((row) => row.slice())));
  const { values, vectors } = eigen(covariance);
  const factor = (brain ** 2 * fields.length) / trace(covariance);
  const modes = vectors.flatMap((vector, k) =>
    values[k] > 1e-5 * values[0] ? [scaled(vector, Math.sqrt(factor * values[k]))] : [],
  );
  const count = Math.round(seconds * rateHz);
  const rows = product(
    transposed(modes),
    modes.map(() => backgroundCourse(count, rateHz, random)),
  );
  for (const row of rows) addTo(row, normals(random, count), sensor);
  return rows;
}

export interface SpikeTrain {
  /** The potentials at a spike's peak, in volts. */
  readonly field: Float64Array;
  readonly times: readonly number[];
  readonly label: string;
  /** The standard deviation of a mark's distance from its spike, in seconds. */
  readonly jitter: number;
}

/** Adds spikes, whose sizes vary by a fifth, to the rows. Gives their marks. */
export function addSpikes(
  rows: Rows,
  rateHz: number,
  { field, times, label, jitter }: SpikeTrain,
  random: Random,
): Mark[] {
  const [course] = zeroRows(1, rows[0].length);
  const marks = times.map((time) => {
    const size = Math.exp(0.2 * random.normal());
    const end = Math.min(course.length, (time + 0.5) * rateHz);
    for (let i = Math.max(0, Math.round((time - 0.1) * rateHz)); i < end; i++)
      course[i] += size * spikeWave(i / rateHz - time);
    return { time: time + jitter * random.normal(), duration: 0, label };
  });
  rows.forEach((row, e) => addTo(row, course, field[e]));
  return marks;
}

/** Adds mains hum of about 20 µV and offsets of about 200 µV, then kills one channel and fills another with noise. */
export function addFaults(
  rows: Rows,
  rateHz: number,
  { mainsHz, dead, noisy }: { mainsHz: number; dead: number; noisy: number },
  random: Random,
): void {
  const hum = rows[0].map((_, i) => Math.sin((2 * Math.PI * mainsHz * i) / rateHz));
  const steady = new Float64Array(hum.length).fill(1);
  for (const row of rows) {
    addTo(row, hum, 20e-6 * random.normal());
    addTo(row, steady, 200e-6 * random.normal());
  }
  addTo(rows[noisy], normals(random, hum.length), 100e-6);
  rows[dead].fill(0);
}
