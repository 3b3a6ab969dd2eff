import { InputError } from "../../errors.js";
import type { Topography } from "../../inverse/method.js";
import { makeWhitener, type Whitener } from "../../inverse/whitener.js";
import { inner, product, rootMeanSquare, sandwich, times, trace, type Rows } from "../../math/rows.js";
import { matchLabels } from "../../model/names/labels.js";
import type { Projector } from "../../model/recording.js";
import type { Latencies } from "../../signal/average.js";
import type { Eeg } from "../../signal/eeg.js";
import type { Epochs } from "../../signal/epochs.js";
import type { Noise } from "../../signal/noise.js";
import type { Traces } from "../../signal/traces.js";
import type { Wave } from "./wave.js";

/** Something to localise: an instant, the average of one type of spike, or a seizure's rhythm. */
export interface Observation {
  readonly label: string;
  /** Average-referenced potentials at `Eeg.electrodes`. For spikes, their average, timed from the marks. */
  readonly traces: Traces;
  /** The moment localised, on the clock of the traces. For a seizure, the start of its window. */
  readonly time: number;
  readonly topography: Topography;
  /** What the topography might have been, with other noise or another draw of the same spikes. */
  readonly replicates: readonly Topography[];
  /** In the topography. */
  readonly noise: Noise;
  readonly whitener: Whitener;
  /** The topography's amplitude over the noise's, when the noise could be measured. */
  readonly snr?: number;
  /** The power of the whitened baseline, over what the noise covariance predicts. It should be near 1. */
  readonly baselineVariance?: number;
  readonly wave: Wave;
  /** Of marks: the evidence that they keep time with the ECG, if there is one, and whether they run like a pulse. */
  readonly timing?: { readonly lockToEcg?: number; readonly isPulseLike: boolean };
  /** The channels that were left out as noisy, and have a wave of their own at its time. */
  readonly popping?: readonly string[];
  /** The channels that are clipped in the wave. */
  readonly clipped?: readonly string[];
  readonly spikes?: {
    /** That of its marks. The observation's own label also tells their types apart. */
    readonly markLabel: string;
    readonly epochs: Epochs;
    readonly latencies: Latencies;
    /** False if the field only rises or falls near the marks. */
    readonly hasPeak: boolean;
    /** Each spike's own potentials at `time`. */
    readonly singles: Rows;
  };
  readonly seizure?: { readonly end: number; readonly rhythmHz: number };
}

/** What is known of the noise apart from the recording. */
export interface KnownNoise {
  /** Of single trials. */
  readonly noise?: Noise;
  readonly projectors?: readonly Projector[];
}

/** The maps that the reference, bridges and projectors take out of the data, and so out of the noise and the leadfield. */
export function removedMaps({ feed, referencing, bridges }: Eeg, known: KnownNoise): Rows {
  const channels = feed.channels.map((index) => feed.recording.channels[index].name);
  const projected = [...(feed.recording.projectors ?? []), ...(known.projectors ?? [])].flatMap(
    ({ names, vectors }) => {
      const at = matchLabels(channels, names);
      return vectors.map((vector) => Float64Array.from(at, (index) => vector[index] ?? 0));
    },
  );
  const { groups, fromChannels } = referencing;
  return [...groups, ...bridges, ...projected.map((vector) => (fromChannels ? times(fromChannels, vector) : vector))];
}

export function whitenerFor(eeg: Eeg, known: KnownNoise, { covariance, samples }: Noise): Whitener {
  return makeWhitener(covariance, { removed: removedMaps(eeg, known), samples });
}

/** The root mean square of potentials, which must have something in them. */
export function requireSignal(potentials: Float64Array, { feed }: Eeg, where: string): number {
  const level = rootMeanSquare(potentials);
  if (level > 1e-18 && Number.isFinite(level)) return level;
  throw new InputError({
    file: feed.recording.path,
    cause: `There is nothing to localise ${where}: ${level <= 1e-18 ? "all channels are equal" : "some samples are not numbers"}.`,
    remedy: "Choose another time, or name the channels at fault as bad.",
  });
}

export function baselineVariance(whitener: Whitener, noise: Noise, baseline: Traces): number {
  const power = product(whitener.rows, baseline.rows).reduce((sum, row) => sum + inner(row, row) / row.length, 0);
  return power / trace(sandwich(whitener.rows, noise.covariance));
}
