// What a verdict is judged on: an event at its strongest, and how it compares with the background.
import type { Topography } from "../../inverse/method.js";
import { makeWhitener } from "../../inverse/whitener.js";
import {
  addTo,
  centred,
  gram,
  inner,
  mean,
  sandwich,
  scaled,
  sumOfSquares,
  times,
  trace,
  transposed,
  type Rows,
} from "../../math/rows.js";
import { averageEpochs, PEAK_WINDOW, type Latencies } from "../../signal/average.js";
import { epochTraces, type Epochs } from "../../signal/epochs.js";
import { averagedNoise, estimateNoise, type Noise } from "../../signal/noise.js";
import { crop, fieldPower, sampleAt, sampleCount, type Traces } from "../../signal/traces.js";

export interface Wave {
  readonly topography: Topography;
  /** The covariance of the noise in one of its maps, if it could be measured. */
  readonly noise?: Rows;
  /** The covariance of what clipping may have cut from it. */
  readonly cutOff?: Rows;
  /** How far it stands above the background, on a scale on which chance rarely reaches 1. Absent without a background. */
  readonly salience?: number;
  /** In seconds, at half the height of its field power. */
  readonly width: number;
  /** Of an average: whether its single events are lost in the background. */
  readonly isFaint?: boolean;
}

/** The background is whitened mostly, which shows a small focal wave, and not at all, which shows one with its own map. */
const SHRINKAGES = [0.3, 1];
/** The variance of the logarithm of real EEG's power, beyond a Gaussian's: in any mean, and in a single event. */
const BURSTS = { always: 0.08, single: 0.1 };
/** In standard deviations. Random marks on healthy EEG pass it less than once in a hundred times. */
const CHANCE = 2.7;
/** In seconds: a spike is compared with pieces of background this long, both less their means, which takes out drift. */
const PIECE = 0.3;

/**
 * The salience of the strongest of some maps, each a mean of `count` events and with this noise. With ν degrees of
 * freedom, the logarithm of Gaussian noise's power has the variance 2/ν.
 */
export function salienceOf(maps: Rows, noise: Noise, count: number, removed: Rows): number {
  const scores = SHRINKAGES.map((shrinkage) => {
    const { rows } = makeWhitener(noise.covariance, { removed, samples: noise.samples, shrinkage });
    const left = sandwich(rows, noise.covariance);
    const degrees = trace(left) ** 2 / sumOfSquares(left);
    const power = Math.max(...maps.map((map) => times(rows, map)).map((white) => inner(white, white)));
    return Math.log(power / trace(left)) / Math.sqrt(2 / degrees + BURSTS.always + BURSTS.single / count);
  });
  return Math.max(...scores) / CHANCE;
}

/** The seconds for which the field power stays above half of what it is at this time. */
export function widthAt(traces: Traces, time: number): number {
  const power = fieldPower(traces);
  const middle = sampleAt(traces, time);
  let [first, last] = [middle, middle];
  while (power[first - 1] > power[middle] / 2) first--;
  while (power[last + 1] > power[middle] / 2) last++;
  return (last - first + 1) / traces.rateHz;
}

function mapsNearMark(average: Traces): Rows {
  const piece = crop(average, -PIECE / 2, PIECE / 2);
  return transposed(crop({ ...piece, rows: piece.rows.map(centred) }, -PEAK_WINDOW, PEAK_WINDOW).rows);
}

function inPieces(background: Traces): Traces[] {
  const count = Math.max(1, Math.round(sampleCount(background) / background.rateHz / PIECE));
  const length = sampleCount(background) / background.rateHz / count;
  return Array.from({ length: count }, (_, k) => background.start + k * length).map((from) =>
    crop(background, from, from + length),
  );
}

/** The covariance of the mean of these maps, from their own scatter. */
function scatterOfMean(maps: Rows): Rows {
  const factor = 1 / Math.sqrt(maps.length * Math.max(1, maps.length - 1));
  return gram(transposed(maps).map((row) => scaled(centred(row), factor)));
}

/**
 * An average's rise. Its noise is the background's, and the scatter of its own events, which shows a blink or a burst in
 * one of them. Aligning and sorting can make a wave out of any background, so it is salient only if the `marked`
 * epochs are so where they were marked, or if it would be so as a single event.
 */
export function waveOfAverage(
  { epochs, traces, latencies, noise }: { epochs: Epochs; traces: Traces; latencies: Latencies; noise?: Noise },
  marked: Epochs,
  removed: Rows,
): Wave {
  const riseOf = (event: Traces): Float64Array =>
    Float64Array.from(crop(event, latencies["half-rise"], latencies.peak).rows, mean);
  const covariance = scatterOfMean(epochs.epochs.map((epoch) => riseOf(epochTraces(epochs, epoch))));
  noise?.covariance.forEach((row, e) => addTo(covariance[e], row));
  const wave = { topography: [riseOf(traces)], noise: covariance, width: widthAt(traces, latencies.peak) };
  const background = estimateNoise(marked.epochs.flatMap((epoch) => inPieces(epoch.background)));
  if (!background) return wave;
  const count = marked.epochs.length;
  const asMarked = salienceOf(mapsNearMark(averageEpochs(marked)), averagedNoise(background, count), count, removed);
  const asSingle = salienceOf(mapsNearMark(traces), background, 1, removed);
  return { ...wave, salience: Math.max(asMarked, asSingle), isFaint: asSingle < 0 };
}
