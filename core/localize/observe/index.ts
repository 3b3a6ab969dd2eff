// From a recording to what is to be localised. None of this needs a leadfield.
import { advise, by } from "../../advice.js";
import { InputError } from "../../errors.js";
import type { Recording } from "../../model/recording.js";
import { prepareEeg, type Eeg, type NamedPlace } from "../../signal/eeg.js";
import { markTimes } from "../../signal/marks.js";
import { covarianceVeto, noiseFromFile } from "../../signal/noise.js";
import { taskAbout, type Task } from "../../task.js";
import type { Analysis } from "../analysis.js";
import type { Session } from "../session.js";
import { observeInstant } from "./instant.js";
import type { Observation } from "./observation.js";
import { observeSeizure } from "./seizure.js";
import { isClip, requireRecorded } from "./span.js";
import { observeSpikes } from "./spikes.js";

/** The EEG, reduced to what is to be localised. */
export interface Observed {
  readonly eeg: Eeg;
  readonly observations: readonly Observation[];
}

/** The times in the recording that an analysis is about. Refuses a time or a label that the recording lacks. */
export function targetTimes(recording: Recording, { time, events, seizure }: Analysis): number[] {
  if (events) return events.flatMap((label) => markTimes(recording.marks, label, recording.path));
  const centre = seizure ? (seizure[0] + seizure[1]) / 2 : time;
  if (centre === undefined) {
    const remedy = advise`Choose an instant${by("analysis.time")}, the label of some marks${by("analysis.events")} or a seizure${by("analysis.seizure")}.`;
    throw new InputError({ file: recording.path, cause: "Nothing says what to localise in it.", ...remedy });
  }
  const { rateHz = 1 } = recording.channels.find(({ kind }) => kind === "eeg") ?? {};
  requireRecorded(recording, centre, 0.5 / rateHz);
  return [centre];
}

/** The good channels and the filter for an analysis. By default, one instant of a prepared file is not filtered. */
function openEeg(
  { recording, covariance }: Session,
  electrodes: readonly NamedPlace[],
  analysis: Analysis,
  task: Task,
): Promise<Eeg> {
  const isPrepared = recording.evoked !== undefined || (analysis.time !== undefined && isClip(recording));
  const hasTarget = (analysis.time ?? analysis.events ?? analysis.seizure) !== undefined;
  const options = {
    ...analysis,
    times: hasTarget ? targetTimes(recording, analysis) : undefined,
    band: analysis.band ?? (isPrepared ? "off" : undefined),
    notch: analysis.notch ?? (recording.evoked ? "off" : undefined),
    veto: covariance && ((channel: string) => covarianceVeto(covariance, channel)),
  } as const;
  return prepareEeg(recording, electrodes, options, task);
}

export async function observe(
  session: Session,
  electrodes: readonly NamedPlace[],
  analysis: Analysis,
  task: Task,
): Promise<Observed> {
  const { recording, covariance } = session;
  const [time] = targetTimes(recording, analysis);
  const eeg = await openEeg(session, electrodes, analysis, task);
  const known = {
    noise: covariance && noiseFromFile(covariance, covariance.path, eeg),
    projectors: covariance?.projectors,
  };
  if (analysis.seizure) return { eeg, observations: [await observeSeizure(eeg, analysis.seizure, known, task)] };
  if (!analysis.events) return { eeg, observations: [await observeInstant(eeg, time, analysis, known, task)] };
  const observations: Observation[] = [];
  for (const label of new Set(analysis.events)) {
    const times = markTimes(recording.marks, label, recording.path);
    observations.push(...(await observeSpikes(eeg, { label, times }, analysis, known, taskAbout({ label }, task))));
  }
  return { eeg, observations };
}
