import { InputError } from "../errors.js";
import {
  addGram,
  centred,
  identityRows,
  mean,
  rootMeanSquare,
  scaled,
  trace,
  transposed,
  zeroRows,
  type Rows,
} from "../math/rows.js";
import { median } from "../math/statistics.js";
import { matchLabels } from "../model/names/labels.js";
import type { Covariance } from "../model/recording.js";
import type { Eeg } from "./eeg.js";
import { sampleCount, type Traces } from "./traces.js";
import { toPotentials } from "./wiring.js";

/** The noise in potentials at `Eeg.electrodes`. */
export interface Noise {
  readonly origin: "background" | "file" | "white";
  /** In V². */
  readonly covariance: Rows;
  /** About how many independent samples an estimate from the background rests on. */
  readonly samples?: number;
}

/** The background's rhythms are slow, so a second holds about this many independent samples at any rate. */
const INDEPENDENT_PER_SECOND = 30;
/** A window this many times the usual size holds an artefact or another spike. */
const LOUD = 2.5;

/** The root mean square over the electrodes, in volts. */
export function noiseLevel({ covariance }: Noise): number {
  return Math.sqrt(trace(covariance) / covariance.length);
}

export function whiteNoise(electrodes: number, level: number): Noise {
  return { origin: "white", covariance: identityRows(electrodes, level ** 2) };
}

/** The noise that is left in a mean of `count` trials. */
export function averagedNoise(noise: Noise, count: number): Noise {
  return { ...noise, covariance: noise.covariance.map((row) => scaled(row, 1 / count)) };
}

/** From windows of background, each less its own mean. Undefined if they are silent. */
export function estimateNoise(windows: readonly Traces[]): Noise | undefined {
  const pieces = windows
    .filter((piece) => sampleCount(piece) > 1 && piece.rows.every((row) => Number.isFinite(mean(row))))
    .map((piece) => piece.rows.map(centred));
  const sizes = pieces.map((rows) => Math.sqrt(mean(rows.map((row) => rootMeanSquare(row) ** 2))));
  const usual = median(sizes);
  if (!(usual > 1e-15)) return undefined;
  const sum = zeroRows(pieces[0].length, pieces[0].length);
  let count = 0;
  for (const rows of pieces.filter((_, i) => sizes[i] <= LOUD * usual)) {
    addGram(sum, rows);
    count += rows[0].length - 1;
  }
  const samples = count * Math.min(1, INDEPENDENT_PER_SECOND / windows[0].rateHz);
  return { origin: "background", covariance: sum.map((row) => scaled(row, 1 / count)), samples };
}

/** Why a covariance cannot serve for a channel, if it cannot. */
export function covarianceVeto({ names, bad, matrix }: Covariance, channel: string): string | undefined {
  const [index] = matchLabels([channel], names);
  if (index < 0) return "not in the noise covariance";
  return bad.includes(names[index]) || !Number.isFinite(matrix[index * (names.length + 1)])
    ? "marked bad in the noise covariance"
    : undefined;
}

/** A file's covariance, for the channels in use and on their reference. */
export function noiseFromFile({ names, matrix }: Covariance, file: string, { feed, referencing }: Eeg): Noise {
  const at = matchLabels(
    feed.channels.map((channel) => feed.recording.channels[channel].name),
    names,
  );
  const picked = at.map((i) => Float64Array.from(at, (j) => matrix[i * names.length + j]));
  const noise: Noise = {
    origin: "file",
    covariance: toPotentials(referencing, transposed(toPotentials(referencing, picked))),
  };
  const isPossible = (value: number, i: number, j: number): boolean =>
    value ** 2 <= 1.001 * picked[i][i] * picked[j][j];
  if (noiseLevel(noise) > 0 && picked.every((row, i) => row.every((value, j) => isPossible(value, i, j)))) return noise;
  throw new InputError({
    file,
    cause: "This is not a covariance of the EEG channels: it is zero, or has impossible entries.",
    remedy: "Compute it again, or leave it out to have the noise estimated from the recording.",
  });
}
