import { nearestPoints, typicalSpacing } from "../../geometry/neighbours.js";
import { sphereCentre } from "../../geometry/sphere.js";
import { add, dot, norm, normalize, pointAt, subtract, type Vec3 } from "../../geometry/vector.js";
import { isFlagged } from "../../head/placing/reliability.js";
import { INVERSE_METHODS } from "../../inverse/index.js";
import type { SensorArray } from "../../inverse/sensor-array.js";
import { argMax, rootMeanSquare } from "../../math/rows.js";
import type { Model } from "../../model/model.js";
import { PEAK_WINDOW } from "../../signal/average.js";
import { isLevelOfABrain } from "../../signal/survey.js";
import { fieldPower, sampleAt, timeOf } from "../../signal/traces.js";
import { inMicrovolts, inMm } from "../../units.js";
import { counted } from "../../words.js";
import { estimateAt, offsetFrom, type Estimate, type Finding } from "../finding.js";
import type { Observation } from "../observe/observation.js";
import { capDirection } from "../places/axes.js";
import { hasPlace, type Judgement } from "../result/result.js";

const FEW_ELECTRODES = 32;
/** The 10-20 system ends about 100° from the top of the head, and the inferior temporal chain lies near 120°. */
const LOW_ANGLE = (108 * Math.PI) / 180;
const FEW_SPIKES = 10;
export const LOW_SNR = 2.5;
export const POOR_FIT = 0.7;
/** In metres: about the error of the method in patients. */
const FAR = 0.02;
/** In metres: the 95 % radius of a place that is only coarse. */
export const UNSTABLE = 1.5 * FAR;
/** As a multiple of the wave at the marks. A spike's own slow wave is rarely so large. */
const LARGER = 3;
/** In A·m. */
const GREATEST_MOMENT = 1e-5;

/** What limits every place from this head and these electrodes. */
export function setupCautions(
  sensors: Pick<SensorArray, "positions" | "implanted" | "groups">,
  template: { head: boolean; electrodes: boolean },
): string[] {
  const scalp = sensors.positions.filter((_, e) => !sensors.implanted[e]);
  const [centre, top] = scalp.length >= 4 ? [sphereCentre(scalp), capDirection(scalp)] : [];
  const isLow = (position: Vec3): boolean =>
    !centre || !top || dot(normalize(subtract(position, centre)), normalize(top)) < Math.cos(LOW_ANGLE);
  const cautions = [
    template.head &&
      "The head is a template, not the patient's own. Positions are in MNI space, and may be 10 to 20 mm from the patient's anatomy, or more near a lesion or a skull defect.",
    template.electrodes && "The electrodes are at template positions, not measured ones.",
    sensors.positions.length < FEW_ELECTRODES &&
      `Only ${sensors.positions.length} electrodes were used. With fewer than ${FEW_ELECTRODES}, trust the side and the lobe at most.`,
    scalp.length >= 4 &&
      scalp.filter(isLow).length < 4 &&
      "The lower head is poorly covered (no inferior temporal chain, such as F9, T9 and P9). Basal and mesial temporal sources may be placed too high.",
    sensors.groups.length > 1 &&
      `The channels form ${sensors.groups.length} groups with no common reference, so differences between the groups are unknown. A referential export holds more.`,
  ];
  return cautions.filter((caution) => typeof caution === "string");
}

/** Whether no source lies beyond a point, on the side away from its neighbours. */
function isAtEdge(positions: Float64Array, point: Vec3): boolean {
  const spacing = typicalSpacing(positions);
  const radius = Math.max(0.015, 2.5 * spacing);
  const offsets = nearestPoints(positions, point, 2000)
    .filter(({ distance }) => distance < radius)
    .map(({ index }) => subtract(pointAt(positions, index), point));
  const inward = offsets.reduce(add, [0, 0, 0]);
  return (
    norm(inward) > 0.25 * radius * offsets.length &&
    offsets.every((offset) => dot(offset, normalize(inward)) > -0.6 * spacing)
  );
}

/** When a far larger wave lies away from the marks: its time. */
function largerWave({ traces, spikes }: Observation): number | undefined {
  const power = fieldPower(traces);
  const greatest = argMax(power);
  const isLarger = spikes && power[greatest] > LARGER * power[sampleAt(traces, spikes.latencies.peak)];
  return isLarger ? timeOf(traces, greatest) : undefined;
}

/** What is amiss with the data, whatever the verdict. */
function dataCautions({ observation, peak }: Finding): (string | false | undefined)[] {
  const { whitener, baselineVariance } = observation;
  const level = rootMeanSquare(observation.topography[0]);
  const larger = largerWave(observation);
  return [
    larger !== undefined &&
      `a far larger wave lies ${(1e3 * larger).toFixed(0)} ms from the marks, and only one within ${1e3 * PEAK_WINDOW} ms of them is localised. If that one is meant, move the marks to it.`,
    whitener.rows.length < whitener.fullRank &&
      `the noise has rank ${whitener.rows.length}, not ${whitener.fullRank}, as after ICA or interpolation. The lost directions are left out.`,
    baselineVariance !== undefined &&
      observation.noise.origin === "file" &&
      !(baselineVariance > 0.1 && baselineVariance < 5) &&
      `the whitened baseline has variance ${baselineVariance.toPrecision(2)}, not about 1. The noise covariance may belong to other data, filters or cleaning.`,
    (!isLevelOfABrain(level) || peak.moment > GREATEST_MOMENT) &&
      `potentials of ${inMicrovolts(level)} are unusual for a brain. Check for an artefact, or a wrong unit in the recording.`,
  ];
}

/** Whether its method finds a noiseless source where it is, so that its distance from another says something. */
export const isUnbiased = ({ method }: Estimate): boolean => INVERSE_METHODS[method].crossCheck === "warns";

/** The unbiased cross-checks that lie far from the estimate that leads. */
export function disagreements(finding: Finding): Estimate[] {
  return (
    finding.uncertainty?.crossChecks.filter((other) => isUnbiased(other) && offsetFrom(finding, other) > FAR) ?? []
  );
}

/** What limits a place. */
function placeCautions(finding: Finding, { sources }: Pick<Model, "sources">): (string | false | undefined)[] {
  const { peak, observation, uncertainty } = finding;
  const { snr, spikes } = observation;
  const count = spikes?.singles.length;
  const spread = spikes ? offsetFrom(finding, estimateAt(finding, spikes.latencies.peak)) : 0;
  return [
    count !== undefined &&
      count < FEW_SPIKES &&
      `only ${counted(count, "event was", "events were")} averaged; ${FEW_SPIKES} or more are advised.`,
    snr !== undefined &&
      snr < LOW_SNR &&
      `the signal is low, ${snr.toFixed(1)} times the noise. The peak may be noise.`,
    peak.goodnessOfFit < POOR_FIT &&
      `one dipole at the peak explains only ${(100 * peak.goodnessOfFit).toFixed(0)} % of the field. There may be several sources, much noise, or misplaced electrodes.`,
    isAtEdge(sources.positions, pointAt(sources.positions, peak.mapPeak)) &&
      "the peak lies at the edge of the source space. The source may be superficial, or beyond it: eye, muscle or an electrode's artefact.",
    isFlagged(sources.expectedErrors[peak.mapPeak]) &&
      `the peak is ${inMm(sources.clearances[peak.mapPeak])} from a surface of the head, too near for its mesh to give an accurate leadfield.`,
    uncertainty &&
      uncertainty.region.radius95 > UNSTABLE &&
      `the estimate is unstable: on resampling, one peak in twenty lies more than ${(1e3 * uncertainty.region.radius95).toFixed(0)} mm away.`,
    ...disagreements(finding).map(
      (other) =>
        `the methods disagree: ${INVERSE_METHODS[other.method].title} lies ${inMm(offsetFrom(finding, other))} away.`,
    ),
    spread > FAR && `by the spike's peak the estimate has moved ${inMm(spread)}, through propagation or noise.`,
  ];
}

/** What limits one finding. Each caution starts with its label. */
export function findingCautions(finding: Finding & Judgement, model: Pick<Model, "sources">): string[] {
  return [...(hasPlace(finding) ? placeCautions(finding, model) : []), ...dataCautions(finding)]
    .filter((caution) => typeof caution === "string")
    .map((caution) => `"${finding.observation.label}": ${caution}`);
}
