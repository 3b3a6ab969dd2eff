import { distance, type Vec3 } from "../geometry/vector.js";
import { dipolePotentials, type Gain } from "../inverse/gain.js";
import { crossChecksOf, DEFAULT_METHOD, makeInverse, type InverseMethodName } from "../inverse/index.js";
import type { Inverse, MapPeak } from "../inverse/method.js";
import { allowingForMisplacement, type SensorArray } from "../inverse/sensor-array.js";
import { withHeadErrors, type SkullError } from "../inverse/uncertainty/head-errors.js";
import { peakPlaces } from "../inverse/uncertainty/peak-search.js";
import { regionOf, type Region } from "../inverse/uncertainty/region.js";
import type { Whitener } from "../inverse/whitener.js";
import { inner, product, scaled, times } from "../math/rows.js";
import { mapAt, sampleAt, timeOf, type Traces } from "../signal/traces.js";
import type { Task } from "../task.js";
import type { Analysis } from "./analysis.js";
import type { Observation } from "./observe/observation.js";

/** Where one method puts the source at one moment. */
export interface Estimate extends MapPeak {
  readonly method: InverseMethodName;
  readonly time: number;
}

export interface Uncertainty {
  readonly region: Region;
  /** The methods that serve as cross-checks, at the same moment. */
  readonly crossChecks: readonly Estimate[];
  /** The peak of each spike by itself. */
  readonly singles: readonly Vec3[];
}

export interface Finding {
  readonly observation: Observation;
  readonly inverse: Inverse;
  /** At the moment that leads: a value for each source. */
  readonly map: Float64Array;
  readonly peak: Estimate;
  /** Through a spike, from its onset to past its peak. Its onset, half rise and peak are among the times. */
  readonly course: readonly Estimate[];
  readonly uncertainty?: Uncertainty;
}

const COURSE_STEPS = 16;
/** In seconds. */
const PAST_PEAK = 0.02;

/** The times of at most `count` evenly spaced samples, from one time to about another. */
export function sampleTimes(traces: Traces, from: number, to: number, count: number): number[] {
  const [first, last] = [sampleAt(traces, from), sampleAt(traces, to)];
  const step = Math.ceil((last - first + 1) / count);
  return Array.from({ length: Math.floor((last - first) / step) + 1 }, (_, i) => timeOf(traces, first + i * step));
}

async function invert(
  gain: Gain,
  whitener: Whitener,
  { topography, time }: Observation,
  { method = DEFAULT_METHOD, snr }: Pick<Analysis, "method" | "snr">,
  task: Task,
): Promise<Pick<Finding, "inverse" | "map" | "peak">> {
  const inverse = await makeInverse(gain, whitener, { method, snr }, task);
  const [map] = await inverse.maps([topography], task);
  return { inverse, map, peak: { ...inverse.peakOf(map, topography), method, time } };
}

/** The map of the sources, and its peak, at each of these times. */
export async function mapsOverTime(
  { inverse, peak: { method } }: Pick<Finding, "inverse" | "peak">,
  traces: Traces,
  instants: readonly number[],
  task: Task,
): Promise<{ map: Float64Array; peak: Estimate }[]> {
  const topographies = instants.map((time) => [mapAt(traces, time)]);
  const maps = await inverse.maps(topographies, task);
  return maps.map((map, i) => ({ map, peak: { ...inverse.peakOf(map, topographies[i]), method, time: instants[i] } }));
}

export async function findSource(
  gain: Gain,
  sensors: SensorArray,
  observation: Observation,
  settings: Pick<Analysis, "method" | "snr">,
  task: Task,
): Promise<Finding> {
  const whitener = allowingForMisplacement(observation.whitener, sensors, observation.topography);
  const inverted = await invert(gain, whitener, observation, settings, task);
  const { traces, spikes } = observation;
  if (!spikes) return { observation, ...inverted, course: [] };
  const { latencies } = spikes;
  const steps = sampleTimes(traces, latencies.onset, latencies.peak + PAST_PEAK, COURSE_STEPS);
  const instants = [...new Set([...steps, ...Object.values(latencies)])].sort((a, b) => a - b);
  const course = (await mapsOverTime(inverted, traces, instants, task)).map(({ peak }) => peak);
  return { observation, ...inverted, course };
}

/** The region that holds 95 % of the peaks when the data are resampled and the head is varied. */
export async function findRegion(
  finding: Finding,
  sensors: SensorArray,
  skull: SkullError | undefined,
  task: Task,
): Promise<Region> {
  const { inverse, peak, observation } = finding;
  const replicates = withHeadErrors(inverse, { ...observation, source: peak.mapPeak }, sensors, skull);
  const peaks = await peakPlaces(inverse, peak.position, replicates, task);
  return regionOf(peak.position, peaks);
}

/** Adds the region, the other methods' estimates and the single spikes' peaks. */
export async function assessFinding(
  finding: Finding,
  { sensors, skull, snr }: { sensors: SensorArray; skull?: SkullError; snr?: number },
  task: Task,
): Promise<Finding> {
  const { inverse, peak, observation } = finding;
  const crossChecks: Estimate[] = [];
  for (const method of crossChecksOf(peak.method))
    crossChecks.push((await invert(inverse.gain, inverse.whitener, observation, { method, snr }, task)).peak);
  const spikes = observation.spikes?.singles.map((potentials) => [potentials]) ?? [];
  const singles = spikes.length > 1 ? await peakPlaces(inverse, peak.position, spikes, task) : [];
  return { ...finding, uncertainty: { region: await findRegion(finding, sensors, skull, task), crossChecks, singles } };
}

/** How far an estimate lies from the one that leads, in metres. */
export function offsetFrom({ peak }: Finding, other: Pick<Estimate, "position">): number {
  return distance(peak.position, other.position);
}

/** The estimate at a time of the course. */
export function estimateAt({ course, peak }: Finding, time: number): Estimate {
  return course.find((estimate) => estimate.time === time) ?? peak;
}

/** The moment, in A·m, of the dipole at the map's peak that best explains each sample. Its orientation is the peak's. */
export function momentCourse({ inverse: { gain, whitener }, peak }: Finding, traces: Traces): Traces {
  const field = times(whitener.rows, dipolePotentials(gain, peak.mapPeak, peak.orientation));
  const weights = product([scaled(field, 1 / inner(field, field))], whitener.rows);
  return { ...traces, rows: product(weights, traces.rows) };
}
