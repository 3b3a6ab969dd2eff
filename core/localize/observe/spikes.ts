import { advise, by } from "../../advice.js";
import { InputError } from "../../errors.js";
import { DEFAULT_SNR } from "../../inverse/index.js";
import { screenArtefacts } from "../../signal/artefacts.js";
import { averageEpochs, findLatencies, isOnsetLost, isPeak } from "../../signal/average.js";
import { findClipping } from "../../signal/clipping.js";
import type { Eeg } from "../../signal/eeg.js";
import { cutEpochs, epochTraces, type Epochs } from "../../signal/epochs.js";
import { isPulseLike, lockToEcg } from "../../signal/heartbeats.js";
import { averagedNoise, estimateNoise, noiseLevel, whiteNoise, type Noise } from "../../signal/noise.js";
import { noisyAtMarks } from "../../signal/pops.js";
import { sortEpochs } from "../../signal/sort-epochs.js";
import { crop, mapAt } from "../../signal/traces.js";
import { checkpoint, taskAbout, type Task } from "../../task.js";
import { counted, listed } from "../../words.js";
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
import { bootstrapSpikes, noisyReplicates } from "./replicates.js";
import { waveOfAverage } from "./wave.js";

/** Fewer spikes than this have too few distinct resamples, so noise is drawn from its covariance instead. */
const LEAST_TO_RESAMPLE = 5;

/** The average of epochs that are aligned and of one type. `single` is the noise in one of `marked`, which has all types. */
function observeAverage(
  eeg: Eeg,
  { label, markLabel }: { label: string; markLabel: string },
  epochs: Epochs,
  { marked, single }: { marked: Epochs; single?: Noise },
  { latency = "half-rise", known }: Pick<Analysis, "latency"> & { known: KnownNoise },
): Observation {
  const traces = averageEpochs(epochs);
  const measured = single && averagedNoise(single, epochs.epochs.length);
  const latencies = findLatencies(traces, measured ? noiseLevel(measured) : 0);
  const time = latencies[latency];
  const potentials = mapAt(traces, time);
  const level = requireSignal(potentials, eeg, `in the average of "${label}"`);
  const noise = measured ?? whiteNoise(potentials.length, level / DEFAULT_SNR);
  const whitener = whitenerFor(eeg, known, noise);
  const singles = epochs.epochs.map((epoch) => mapAt(epochTraces(epochs, epoch), time));
  return {
    label,
    traces,
    time,
    topography: [potentials],
    replicates:
      singles.length >= LEAST_TO_RESAMPLE ? bootstrapSpikes(singles) : noisyReplicates(potentials, noise.covariance),
    noise,
    whitener,
    snr: measured && level / noiseLevel(measured),
    baselineVariance:
      measured && epochs.baseline && baselineVariance(whitener, noise, crop(traces, ...epochs.baseline)),
    wave: waveOfAverage({ epochs, traces, latencies, noise: measured }, marked, removedMaps(eeg, known)),
    spikes: { markLabel, epochs, latencies, hasPeak: isPeak(traces, latencies.peak), singles },
  };
}

function describeSetAside({ setAside }: Epochs): string {
  return listed(setAside.map(({ time, reason }) => `${time.toFixed(3)} s (${reason})`));
}

/** Cuts, screens, aligns and averages the marks of one label. Gives one observation for each type found among them. */
export async function observeSpikes(
  eeg: Eeg,
  { label, times }: { label: string; times: readonly number[] },
  settings: Pick<Analysis, "baseline" | "align" | "latency">,
  known: KnownNoise,
  task: Task,
): Promise<Observation[]> {
  const names = eeg.electrodes.map(({ name }) => name);
  const clean = screenArtefacts(await cutEpochs(eeg, times, settings, task), names);
  if (clean.epochs.length === 0) {
    throw new InputError({
      file: eeg.feed.recording.path,
      cause: `None of the marks "${label}" can be used: ${describeSetAside(clean)}.`,
      ...advise`Check that the marks are in seconds from the start of this recording, or localise one instant${by("analysis.time")}.`,
    });
  }
  await checkpoint(task, "Aligning and sorting the events", 0);
  const single = known.noise
    ? averagedNoise(known.noise, eeg.feed.recording.evoked?.averaged || 1)
    : estimateNoise(clean.epochs.map(({ background }) => background));
  const types = sortEpochs(clean, whitenerFor(eeg, known, single ?? whiteNoise(names.length, 1)).rows);
  if (types.length > 1) {
    task.warn(
      `The marks "${label}" hold ${types.length} different topographies (${listed(types.map(({ epochs }) => `${epochs.length}`))} events). ` +
        "Each is averaged and localised by itself, and the most frequent leads. Review the marks, and label the types apart.",
    );
  }
  const timing = { lockToEcg: await lockToEcg(eeg.feed.recording, times), isPulseLike: isPulseLike(times) };
  const popping = await noisyAtMarks(eeg, times);
  const observations: Observation[] = [];
  for (const [index, epochs] of types.entries()) {
    const name = types.length > 1 ? `${label}, type ${index + 1}` : label;
    const ofType = taskAbout({ label: name }, task);
    if (epochs.isLeftAsMarked) ofType.note(`"${name}": aligning made the events less alike, so they stay as marked.`);
    if (epochs.setAside.length > 0)
      ofType.warn(`${counted(epochs.setAside.length, "mark")} of "${name}" set aside: ${describeSetAside(epochs)}.`);
    if (epochs.doubtful) {
      ofType.warn(
        `The marks "${name}" may hold two topographies, and the peak of their one average may then belong to neither. ` +
          `Compare those at ${listed(
            epochs.doubtful.map((time) => time.toFixed(3)),
            12,
          )} s with the rest, and label them apart if they differ.`,
      );
    }
    const average = observeAverage(
      eeg,
      { label: name, markLabel: label },
      epochs,
      { marked: clean, single },
      { latency: settings.latency, known },
    );
    if (settings.latency === "onset" && average.spikes && isOnsetLost(average.spikes.latencies))
      ofType.warn(`"${name}": the onset is lost in the noise, so the half rise is localised in its place.`);
    const aligned = epochs.epochs.map(({ mark, shift }) => mark + shift);
    const clipping = await findClipping(eeg.feed, aligned, epochs.span);
    const moments = { localised: average.time, peak: average.spikes?.latencies.peak };
    observations.push({ ...allowingForClipping(average, eeg, clipping, moments, ofType), timing, popping });
  }
  return observations;
}
