import { advise, by } from "../advice.js";
import { InputError } from "../errors.js";
import { selectGain } from "../inverse/gain.js";
import { ELECTRODE_ERRORS, slopesOn, type SensorArray } from "../inverse/sensor-array.js";
import { SKULL_FACTOR, type SkullError } from "../inverse/uncertainty/head-errors.js";
import type { Solve } from "../model/leadfield.js";
import type { Eeg } from "../signal/eeg.js";
import { checkpoint, type Task } from "../task.js";
import type { Analysis } from "./analysis.js";
import { assessFinding, findSource, type Finding } from "./finding.js";
import type { Observed } from "./observe/index.js";
import { solveOtherSkull } from "./other-skull.js";
import { hasPlace, type Judgement } from "./result/result.js";
import type { Subject } from "./subject.js";
import { findingCautions, setupCautions } from "./verdict/cautions.js";
import { judge } from "./verdict/verdict.js";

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
 * Finds the source of each observation, gives its verdict, and warns of what limits it. Unless the analysis says
 * otherwise, spikes and seizures are also cross-checked and given a region, which takes a second solution of the head.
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
      ...advise`Give a cortex mesh, or a table with normals, as the sources${by("sources")}; or leave the orientations free${by("analysis.orientation", "free")}.`,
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
  for (const finding of findings) {
    const about = { label: finding.observation.label };
    for (const caution of findingCautions(finding, model)) task.warn(caution, { about });
  }
  if (findings.some(hasPlace)) for (const caution of setupCautions(sensors, template)) task.warn(caution);
  return { subject, analysis, eeg, findings, sensors, skull };
}
