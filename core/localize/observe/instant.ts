import { advise, by } from "../../advice.js";
import { DEFAULT_SNR } from "../../inverse/index.js";
import { lowered, mean, rootMeanSquare } from "../../math/rows.js";
import { median } from "../../math/statistics.js";
import { findClipping } from "../../signal/clipping.js";
import { readPotentials, type Eeg } from "../../signal/eeg.js";
import { averagedNoise, estimateNoise, noiseLevel, whiteNoise } from "../../signal/noise.js";
import { noisyAtMarks } from "../../signal/pops.js";
import { crop, fieldPower, locate, mapAt, sampleAt, sampleCount, timeOf, type Traces } from "../../signal/traces.js";
import { warnWith, type Task } from "../../task.js";
import { inSeconds } from "../../units.js";
import type { Analysis } from "../analysis.js";
import { allowingForClipping } from "./clipped.js";
import {
  baselineVariance,
  removedMaps,
  requireSignal,
  whitenerFor,
  type KnownNoise,
  type Observation,
} from "./observation.js";
import { noisyReplicates } from "./replicates.js";
import { readSpan } from "./span.js";
import { salienceOf, widthAt } from "./wave.js";

/** Seconds read on each side of the instant, and the part of them that may belong to the event itself. */
const CONTEXT = 2;
const EVENT = 0.2;
const LEAST_BASELINE_SAMPLES = 20;

function warnOfOffsets(traces: Traces, level: number, task: Task): void {
  const steady = rootMeanSquare(Float64Array.from(traces.rows, median));
  if (steady < 0.7 * level) return;
  warnWith(
    task,
    "Most of the scalp map at this time is steady throughout the samples around it, and may be the electrodes' offsets.",
    advise`If so, give a baseline${by("analysis.baseline")} or a high-pass filter${by("analysis.band")}.`,
  );
}

/**
 * One sample. An evoked response loses its pre-stimulus mean. The noise comes from a file, or else from the baseline;
 * with neither it is taken as white, since the samples nearby may hold the signal itself.
 */
export async function observeInstant(
  eeg: Eeg,
  time: number,
  settings: Pick<Analysis, "baseline">,
  known: KnownNoise,
  task: Task,
): Promise<Observation> {
  const { rateHz, recording, filter } = eeg.feed;
  const place = locate(eeg.feed, time);
  if (!place) throw new RangeError(`Nothing was recorded at ${inSeconds(time)} s.`);
  const { stretch, sample } = place;
  const half = Math.round(CONTEXT * rateHz);
  const raw = await readPotentials(eeg, stretch, sample - half, sample + half + 1);
  const beforeStimulus = recording.evoked && stretch.origin < -1 / rateHz ? ([stretch.origin, 0] as const) : undefined;
  const span = settings.baseline === "off" ? undefined : (settings.baseline ?? beforeStimulus);
  const quiet = span && (await readSpan(eeg, span, "baseline"));
  const corrected = (traces: Traces): Traces => ({
    ...traces,
    rows: traces.rows.map((row, i) => lowered(row, quiet ? mean(quiet.rows[i]) : 0)),
  });
  const traces = corrected(raw);
  const potentials = mapAt(traces, time);
  const level = requireSignal(potentials, eeg, `at ${inSeconds(time)} s`);
  if (!quiet && !filter.lowHz && !recording.evoked && sampleCount(raw) >= LEAST_BASELINE_SAMPLES)
    warnOfOffsets(traces, level, task);

  const given = known.noise && averagedNoise(known.noise, recording.evoked?.averaged || 1);
  const measured =
    given ?? (quiet && sampleCount(quiet) >= LEAST_BASELINE_SAMPLES ? estimateNoise([quiet]) : undefined);
  const around = estimateNoise([crop(traces, -Infinity, time - EVENT), crop(traces, time + EVENT, Infinity)]);
  const spread = measured ?? around;
  const usual = around && Math.min(noiseLevel(around), median(fieldPower(traces).filter(Number.isFinite)));
  const noise = measured ?? whiteNoise(potentials.length, usual || level / DEFAULT_SNR);
  const whitener = whitenerFor(eeg, known, noise);
  const count = recording.evoked?.averaged || 1;
  const observation: Observation = {
    label: recording.evoked?.condition || `${inSeconds(time)} s`,
    traces: recording.evoked ? traces : crop(traces, time - 0.5, time + 0.5),
    time: timeOf(traces, sampleAt(traces, time)),
    topography: [potentials],
    replicates: noisyReplicates(potentials, (spread ?? noise).covariance),
    noise,
    whitener,
    snr: measured || usual ? level / noiseLevel(noise) : undefined,
    baselineVariance:
      measured && quiet && sampleCount(quiet) >= LEAST_BASELINE_SAMPLES
        ? baselineVariance(whitener, noise, corrected(quiet))
        : undefined,
    popping: await noisyAtMarks(eeg, [time]),
    wave: {
      topography: [potentials],
      noise: spread?.covariance,
      salience: spread && salienceOf([potentials], spread, count, removedMaps(eeg, known)),
      width: widthAt(traces, time),
    },
  };
  const clipping = await findClipping(eeg.feed, [time], [-EVENT, EVENT]);
  return allowingForClipping(observation, eeg, clipping, { localised: 0, peak: 0 }, task);
}
