import { distance, type Vec3 } from "../../geometry/vector.js";
import { misplacementVariances, type Cap } from "../../inverse/cap.js";
import { fitDipole, type DipoleFit } from "../../inverse/dipole.js";
import { peakAt, sourceMaps, type Pattern } from "../../inverse/estimate.js";
import { fieldOf, type Gain } from "../../inverse/gain.js";
import { withHeadErrors, type SkullError } from "../../inverse/head-errors.js";
import { METHODS, type Method } from "../../inverse/methods.js";
import { makeInverse, type Inverse } from "../../inverse/operator.js";
import { peakPlaces } from "../../inverse/peak-search.js";
import { regionOf, type Region } from "../../inverse/region.js";
import { allowingFor, type Whitener } from "../../inverse/whitener.js";
import { argMax, inner, product, scaled, times } from "../../math/rows.js";
import { mapAt, sampleAt, timeOf, type Traces } from "../../signal/traces.js";
import type { Task } from "../../task.js";
import { type Analysis } from "../schema/analysis.js";
import type { Observation } from "./observation.js";

/** Where one method puts the source at one moment. */
export interface Estimate extends DipoleFit {
  readonly method: Method;
  readonly time: number;
  /** The source at which the map is greatest, and its value there, in the method's `MAP_UNITS`. */
  readonly mapPeak: number;
  readonly value: number;
}

export interface Uncertainty {
  readonly region: Region;
  /** The other methods, at the same moment. */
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
const PAST_PEAK = 0.02;

function estimateFrom(inverse: Inverse, map: Float64Array, pattern: Pattern, time: number): Estimate {
  const mapPeak = argMax(map);
  const { method } = inverse;
  const peak = (method === "dipole" ? fitDipole : peakAt)(inverse, mapPeak, pattern[0]);
  // The noise in a rhythm's main component is not known, and so neither is its confidence volume.
  return {
    ...peak,
    ...(pattern.length > 1 && { confidenceVolume: undefined }),
    method,
    time,
    mapPeak,
    value: method === "dipole" ? peak.goodnessOfFit : map[mapPeak],
  };
}

/** The map of the sources, and its peak, at each of these times. */
export async function mapsOverTime(
  inverse: Inverse,
  traces: Traces,
  instants: readonly number[],
  task: Task,
): Promise<{ map: Float64Array; peak: Estimate }[]> {
  const patterns = instants.map((time) => [mapAt(traces, time)]);
  const maps = await sourceMaps(inverse, patterns, task);
  return maps.map((map, i) => ({ map, peak: estimateFrom(inverse, map, patterns[i], instants[i]) }));
}

/** The times of at most `count` evenly spaced samples, from one time to about another. */
export function sampleTimes(traces: Traces, from: number, to: number, count: number): number[] {
  const [first, last] = [sampleAt(traces, from), sampleAt(traces, to)];
  const step = Math.ceil((last - first + 1) / count);
  return Array.from({ length: Math.floor((last - first) / step) + 1 }, (_, i) => timeOf(traces, first + i * step));
}

async function solve(
  gain: Gain,
  whitener: Whitener,
  { pattern, time }: Observation,
  settings: { method: Method; snr?: number },
  task: Task,
): Promise<Pick<Finding, "inverse" | "map" | "peak">> {
  const inverse = await makeInverse(gain, whitener, settings, task);
  const [map] = await sourceMaps(inverse, [pattern], task);
  return { inverse, map, peak: estimateFrom(inverse, map, pattern, time) };
}

export async function findSource(
  gain: Gain,
  cap: Cap,
  observation: Observation,
  { method = "sloreta", snr }: Pick<Analysis, "method" | "snr">,
  task: Task,
): Promise<Finding> {
  const whitener = allowingFor(observation.whitener, misplacementVariances(cap, observation.pattern));
  const solved = await solve(gain, whitener, observation, { method, snr }, task);
  const { traces, spikes } = observation;
  if (!spikes) return { observation, ...solved, course: [] };
  const { latencies } = spikes;
  const steps = sampleTimes(traces, latencies.onset, latencies.peak + PAST_PEAK, COURSE_STEPS);
  const instants = [...new Set([...steps, ...Object.values(latencies)])].sort((a, b) => a - b);
  const course = (await mapsOverTime(solved.inverse, traces, instants, task)).map(({ peak }) => peak);
  return { observation, ...solved, course };
}

/** The region that holds 95 % of the peaks when the data are resampled and the head is varied. */
export async function findRegion(
  finding: Finding,
  cap: Cap,
  skull: SkullError | undefined,
  task: Task,
): Promise<Region> {
  const { inverse, peak, observation } = finding;
  const variants = withHeadErrors(inverse, { ...observation, source: peak.mapPeak }, cap, skull);
  const peaks = await peakPlaces(inverse, peak.position, variants, task);
  return regionOf(peak.position, peaks);
}

/** Adds the region, the other methods' estimates and the single spikes' peaks. */
export async function assessFinding(
  finding: Finding,
  { cap, skull, snr }: { cap: Cap; skull?: SkullError; snr?: number },
  task: Task,
): Promise<Finding> {
  const { inverse, peak, observation } = finding;
  const crossChecks: Estimate[] = [];
  for (const method of METHODS.filter((other) => other !== inverse.method))
    crossChecks.push((await solve(inverse.gain, inverse.whitener, observation, { method, snr }, task)).peak);
  const spikes = observation.spikes?.singles.map((potentials) => [potentials]) ?? [];
  const singles = spikes.length > 1 ? await peakPlaces(inverse, peak.position, spikes, task) : [];
  return { ...finding, uncertainty: { region: await findRegion(finding, cap, skull, task), crossChecks, singles } };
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
  const field = times(whitener.rows, fieldOf(gain, peak.mapPeak, peak.orientation));
  const weights = product([scaled(field, 1 / inner(field, field))], whitener.rows);
  return { ...traces, rows: product(weights, traces.rows) };
}
