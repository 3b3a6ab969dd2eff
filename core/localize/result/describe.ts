import { distance, type Vec3 } from "../../geometry/vector.js";
import { DEFAULT_SNR, INVERSE_METHODS } from "../../inverse/index.js";
import { isScattered } from "../../inverse/uncertainty/region.js";
import { rootMeanSquare } from "../../math/rows.js";
import { median } from "../../math/statistics.js";
import type { Conductivity } from "../../model/conductivity.js";
import { OUTSIDE } from "../../model/head.js";
import { sourceCount } from "../../model/sources.js";
import { isOnsetLost } from "../../signal/average.js";
import { noiseLevel } from "../../signal/noise.js";
import { mapAt } from "../../signal/traces.js";
import { offsetFrom, type Estimate, type Finding } from "../finding.js";
import type { Localization } from "../index.js";
import { placeInWords, placeOf, type Atlas } from "../places/atlas.js";
import { placeShares } from "../places/shares.js";
import { discretion } from "./discretion.js";
import type { Provenance } from "./provenance.js";
import { hasPlace, type Judgement, type Result, type ResultFinding, type ResultPeak } from "./result.js";

const mm = (metres: number): number => Number((1e3 * metres).toFixed(4));
const pointInMm = ([x, y, z]: Vec3): Vec3 => [mm(x), mm(y), mm(z)];
const rounded = (seconds: number): number => Number(seconds.toFixed(7));

/** Without an atlas, the peak is not named. */
function describePeak(estimate: Estimate, atlas?: Atlas): ResultPeak {
  const { source, position, orientation, time, method, value, moment, goodnessOfFit, confidenceVolume } = estimate;
  const place = atlas ? placeOf(atlas, position) : {};
  return {
    ...{ source, position: pointInMm(position), orientation, time: rounded(time), method },
    ...{ value, valueUnit: INVERSE_METHODS[method].unit, moment, goodnessOfFit },
    confidenceVolume: confidenceVolume && 1e9 * confidenceVolume,
    side: place.side,
    place: placeInWords(place),
  };
}

function describeUncertainty(finding: Finding, atlas?: Atlas): ResultFinding["uncertainty"] {
  if (!finding.uncertainty) return undefined;
  const { region, crossChecks, singles } = finding.uncertainty;
  const radii = pointInMm(region.radii);
  return {
    radius: mm(region.radius95),
    medianRadius: mm(median(region.peaks.map((peak) => distance(peak, region.centre)))),
    ellipsoid: isScattered(region)
      ? undefined
      : { axes: region.axes, radii, volume: (4 / 3) * Math.PI * radii[0] * radii[1] * radii[2] },
    ...(atlas ? placeShares(atlas, region.centre, region.peaks) : { places: [] }),
    crossChecks: crossChecks.map((other) => ({
      ...describePeak(other, atlas),
      distance: mm(offsetFrom(finding, other)),
    })),
    singleSpikes: singles.length > 0 ? mm(median(singles.map((single) => distance(single, region.centre)))) : undefined,
  };
}

function describeFinding(
  finding: Finding & Judgement,
  known: Atlas,
  hide: ReturnType<typeof discretion>,
): ResultFinding {
  const { label, traces, time, snr, noise, whitener, baselineVariance, spikes, seizure } = finding.observation;
  const atlas = hasPlace(finding) ? known : undefined;
  return {
    label: hide.name(label),
    verdict: finding.verdict,
    reason: finding.reason,
    peak: describePeak(finding.peak, atlas),
    snr,
    noise: { origin: noise.origin, rank: whitener.rows.length, shrinkage: whitener.shrinkage, baselineVariance },
    ...(spikes && {
      events: spikes.singles.length,
      marks: spikes.epochs.epochs.map(({ mark, shift }) => rounded(mark + shift)),
      setAside: spikes.epochs.setAside.map(({ time, reason }) => ({ time, reason: hide.message(reason) })),
      baseline: spikes.epochs.baseline,
      latencies: {
        onset: rounded(spikes.latencies.onset),
        "half-rise": rounded(spikes.latencies["half-rise"]),
        peak: rounded(spikes.latencies.peak),
      },
      onsetLost: isOnsetLost(spikes.latencies),
      course: finding.course.map((estimate) => ({
        ...describePeak(estimate, atlas),
        snr: snr && rootMeanSquare(mapAt(traces, estimate.time)) / noiseLevel(noise),
      })),
    }),
    seizure: seizure && { start: rounded(time), ...seizure },
    uncertainty: describeUncertainty(finding, atlas),
  };
}

/** As a study would give it. */
function describeConductivity(conductivity: Conductivity): number | object {
  if (conductivity.kind === "tensor") return { tensor: conductivity.tensor };
  if (conductivity.kind === "shell") return { radial: conductivity.radial, tangential: conductivity.tangential };
  return conductivity.kind === "isotropic" ? conductivity.value : 0;
}

export function describeResult(
  { subject, analysis, eeg, findings, sensors, skull }: Localization,
  provenance: Provenance,
): Result {
  const { model, atlas, whiteMatter } = subject;
  const { recording, rateHz, filter } = eeg.feed;
  const paths = [recording.path, ...provenance.inputs.map(({ file }) => file)];
  const hide = discretion(provenance.namePatient ? undefined : recording.patient, paths);
  const described = findings.map((finding) => describeFinding(finding, atlas, hide));
  const tissues = model.head.tissues.filter((_, index) => index !== OUTSIDE);
  return {
    verdict: described[0].verdict,
    reason: described[0].reason,
    units: "mm",
    space: subject.space,
    peak: described[0].peak,
    events: described[0].events,
    findings: described,
    warnings: provenance.warnings.map(hide.message),
    recording: {
      file: hide.file(recording.path),
      format: recording.format,
      rateHz,
      seconds: rounded(recording.segments.reduce((sum, { duration }) => sum + duration, 0)),
      patient: provenance.namePatient ? recording.patient : undefined,
    },
    channels: { used: eeg.feed.channels.map((index) => recording.channels[index].name), leftOut: eeg.leftOut },
    settings: {
      filter,
      orientation: analysis.orientation ?? "free",
      snr: analysis.snr ?? DEFAULT_SNR,
      electrodeErrorMm: mm(sensors.error),
      skullFactor: skull?.factor,
      ...(analysis.events && { align: analysis.align ?? true, latency: analysis.latency ?? "half-rise" }),
    },
    head: {
      template: subject.isTemplate,
      tissues: Object.fromEntries(tissues.map(({ name, conductivity }) => [name, describeConductivity(conductivity)])),
      vertices: model.head.vertices.length / 3,
      sources: sourceCount(model),
      electrodes: subject.electrodeOrigin,
      forward: provenance.forward,
      whiteMatter: whiteMatter && hide.message(whiteMatter),
    },
    version: provenance.version,
    inputs: provenance.inputs.map((input) => ({ ...input, file: hide.file(input.file) })),
  };
}
