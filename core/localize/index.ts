import { InputError } from "../errors.js";
import { selectGain } from "../inverse/gain.js";
import { ELECTRODE_ERRORS, slopesOn, type SensorArray } from "../inverse/sensor-array.js";
import { SKULL_FACTOR, type SkullError } from "../inverse/uncertainty/head-errors.js";
import type { Solve } from "../model/leadfield.js";
import type { Recording } from "../model/recording.js";
import { prepareEeg, type Eeg, type NamedPlace } from "../signal/eeg.js";
import { markTimes } from "../signal/marks.js";
import { covarianceVeto, noiseFromFile } from "../signal/noise.js";
import { checkpoint, type Task } from "../task.js";
import type { Analysis } from "./analysis.js";
import { assessFinding, findSource, type Finding } from "./finding.js";
import { observeInstant } from "./observe/instant.js";
import type { Observation } from "./observe/observation.js";
import { observeSeizure } from "./observe/seizure.js";
import { isClip, requireRecorded } from "./observe/span.js";
import { observeSpikes } from "./observe/spikes.js";
import { solveOtherSkull } from "./other-skull.js";
import { hasPlace, type Judgement } from "./result/result.js";
import type { Session } from "./session.js";
import type { Subject } from "./subject.js";
import { findingCautions, setupCautions } from "./verdict/cautions.js";
import { judge } from "./verdict/verdict.js";

/** The EEG, reduced to what is to be localised. Needs no leadfield. */
export interface Observed {
  readonly eeg: Eeg;
  readonly observations: readonly Observation[];
}

export interface Localization {
  readonly subject: Subject;
  readonly analysis: Analysis;
  readonly eeg: Eeg;
  /** The first leads. */
  readonly findings: readonly (Finding & Judgement)[];
  readonly sensors: SensorArray;
  /** How the skull was varied for the findings' regions, if it was. */
  readonly skull?: SkullError;
}

/** The times in the recording that an analysis is about. Refuses a time or a label that the recording lacks. */
export function targetTimes(recording: Recording, { time, events, seizure }: Analysis): number[] {
  if (events) return events.flatMap((label) => markTimes(recording.marks, label, recording.path));
  const centre = seizure ? (seizure[0] + seizure[1]) / 2 : time;
  if (centre === undefined) {
    const remedy = "Give one of --time, --event and --seizure.";
    throw new InputError({ file: recording.path, cause: "Nothing says what to localise in it.", remedy });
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
  const prior = {
    noise: covariance && noiseFromFile(covariance, covariance.path, eeg),
    projectors: covariance?.projectors,
  };
  if (analysis.seizure) return { eeg, observations: [await observeSeizure(eeg, analysis.seizure, prior, task)] };
  if (!analysis.events) return { eeg, observations: [await observeInstant(eeg, time, analysis, prior, task)] };
  const observations: Observation[] = [];
  for (const label of new Set(analysis.events)) {
    const times = markTimes(recording.marks, label, recording.path);
    observations.push(...(await observeSpikes(eeg, { label, times }, analysis, prior, task)));
  }
  return { eeg, observations };
}

export function sensorArrayOf(
  { referencing, electrodes }: Eeg,
  model: { electrodes: readonly { implanted: boolean }[] },
  error: number,
): SensorArray {
  const positions = electrodes.map(({ position }) => position);
  const implanted = referencing.electrodes.map((e) => model.electrodes[e].implanted);
  const slopesOf = slopesOn(positions, implanted);
  return { rows: referencing.electrodes, positions, implanted, groups: referencing.groups, error, slopesOf };
}

/**
 * Finds the source of each observation, gives its verdict, and warns of what limits it. Unless the analysis says otherwise, spikes and
 * seizures are also cross-checked and given a region, which takes a second solution of the head.
 */
export async function localize(
  subject: Subject,
  { eeg, observations }: Observed,
  analysis: Analysis,
  solve: Solve,
  task: Task,
): Promise<Localization> {
  const { file, model, isTemplate, electrodeOrigin } = subject;
  const {
    orientation = "free",
    uncertainty = analysis.time === undefined,
    snr,
    skullFactor = SKULL_FACTOR,
    electrodeErrorMm,
  } = analysis;
  if (orientation === "fixed" && !model.sources.normals) {
    throw new InputError({
      file,
      cause: "Fixed orientations follow the cortex's normals, and these sources have none.",
      remedy: 'Give a cortex mesh, or a table with normals, as "sources"; or leave the orientations free.',
    });
  }
  const template = { head: isTemplate, electrodes: electrodeOrigin === "template" };
  const usualError = ELECTRODE_ERRORS[template.head ? "template" : electrodeOrigin];
  const sensors = sensorArrayOf(eeg, model, electrodeErrorMm === undefined ? usualError : 1e-3 * electrodeErrorMm);
  const leadfield = await solve(model, task);
  const gain = selectGain(leadfield, sensors.rows, orientation);
  const names = eeg.electrodes.map(({ name }) => name);
  const setup = { gain: selectGain(leadfield, sensors.rows, "free"), sensors, names, atlas: subject.atlas };
  const other = uncertainty && skullFactor > 1 ? await solveOtherSkull(model, solve, task) : undefined;
  const skull = other && { factor: skullFactor, other };
  const findings: (Finding & Judgement)[] = [];
  for (const observation of observations) {
    const found = await findSource(gain, sensors, observation, analysis, task);
    const finding = uncertainty ? await assessFinding(found, { sensors, skull, snr }, task) : found;
    await checkpoint(task, "Weighing other causes", findings.length / observations.length);
    findings.push({ ...finding, ...judge(finding, setup) });
  }
  const cautions = findings.flatMap((finding) => findingCautions(finding, model));
  if (findings.some(hasPlace)) cautions.push(...setupCautions(sensors, template));
  for (const caution of cautions) task.warn(caution);
  return { subject, analysis, eeg, findings, sensors, skull };
}
