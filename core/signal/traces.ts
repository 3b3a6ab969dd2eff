import { column, rootMeanSquare, type Rows } from "../math/rows.js";
import { isBoundary } from "../model/marks.js";
import type { Recording } from "../model/recording.js";
import { filterAcrossDropouts } from "./dropouts.js";
import { applyFilter, settlingSamples, type Filter } from "./filter.js";

/** Evenly sampled signals, in volts. */
export interface Traces {
  readonly rateHz: number;
  /** The time of the first sample. */
  readonly start: number;
  readonly rows: Rows;
}

/** Samples `first` to `end - 1` of a segment, with no gap or join among them. */
export interface Stretch {
  readonly segment: number;
  readonly first: number;
  readonly end: number;
  /** The time of the segment's sample 0. */
  readonly origin: number;
}

function findStretches(recording: Recording, rateHz: number): Stretch[] {
  const joins = recording.marks.filter((mark) => isBoundary(mark.label)).map((mark) => mark.time);
  return recording.segments.flatMap(({ start, duration }, segment) => {
    const count = Math.round(duration * rateHz);
    const inside = joins.map((time) => Math.round((time - start) * rateHz)).filter((at) => at > 0 && at < count);
    const cuts = [...new Set([0, ...inside, count])].sort((a, b) => a - b);
    return cuts.slice(1).map((end, i) => ({ segment, first: cuts[i], end, origin: start }));
  });
}

/** Channels of one rate, and how to filter them. */
export interface Feed {
  readonly recording: Recording;
  readonly channels: readonly number[];
  readonly rateHz: number;
  readonly stretches: readonly Stretch[];
  readonly filter: Filter;
}

export function makeFeed(recording: Recording, channels: readonly number[], filter: Filter): Feed {
  const { rateHz } = recording.channels[channels[0]];
  return { recording, channels, rateHz, stretches: findStretches(recording, rateHz), filter };
}

/** The stretch that holds a time, and the nearest sample of its segment. */
export function locate(feed: Feed, time: number): { stretch: Stretch; sample: number } | undefined {
  for (const stretch of feed.stretches) {
    const sample = Math.round((time - stretch.origin) * feed.rateHz);
    if (sample >= stretch.first && sample < stretch.end) return { stretch, sample };
  }
  return undefined;
}

/**
 * The filtered samples `first` to `end - 1`, as far as the stretch has them. The filter sees nothing beyond it. Samples
 * that hold no EEG are NaN.
 */
export async function readStretch(feed: Feed, stretch: Stretch, first: number, end: number): Promise<Traces> {
  return (await readWithRaw(feed, stretch, first, end)).traces;
}

/** The same, and those samples as they were recorded. */
export async function readWithRaw(
  feed: Feed,
  stretch: Stretch,
  first: number,
  end: number,
): Promise<{ traces: Traces; raw: Rows }> {
  const { recording, channels, rateHz, filter } = feed;
  [first, end] = [Math.max(first, stretch.first), Math.min(end, stretch.end)];
  const margin = settlingSamples(filter, rateHz);
  const [from, to] = [Math.max(stretch.first, first - margin), Math.min(stretch.end, end + margin)];
  const raw = await recording.read({ segment: stretch.segment, first: from, count: to - from, channels });
  const mirrored = [margin - (first - from), margin - (to - end)] as const;
  const filtered = (row: Float64Array): Float64Array => applyFilter(row, filter, rateHz, mirrored);
  const rows = raw.map((row) => filterAcrossDropouts(row, rateHz, filtered).slice(first - from, end - from));
  return {
    traces: { rateHz, start: stretch.origin + first / rateHz, rows },
    raw: raw.map((row) => row.subarray(first - from, end - from)),
  };
}

/** A filtered page of the recording, for display: NaN in its gaps and beyond its ends. */
export async function readWindow(feed: Feed, start: number, duration: number): Promise<Traces> {
  const count = Math.round(duration * feed.rateHz);
  const rows = feed.channels.map(() => new Float64Array(count).fill(NaN));
  for (const stretch of feed.stretches) {
    const first = Math.round((start - stretch.origin) * feed.rateHz);
    if (first >= stretch.end || first + count <= stretch.first) continue;
    const piece = await readStretch(feed, stretch, first, first + count);
    piece.rows.forEach((row, i) => rows[i].set(row, Math.max(0, stretch.first - first)));
  }
  return { rateHz: feed.rateHz, start, rows };
}

export function sampleCount(traces: Traces): number {
  return traces.rows[0].length;
}

export function timeOf(traces: Traces, sample: number): number {
  return traces.start + sample / traces.rateHz;
}

/** The nearest sample that the traces have. */
export function sampleAt(traces: Traces, time: number): number {
  return Math.max(0, Math.min(sampleCount(traces) - 1, Math.round((time - traces.start) * traces.rateHz)));
}

/** The potentials of all channels at the nearest sample. */
export function mapAt(traces: Traces, time: number): Float64Array {
  return column(traces.rows, sampleAt(traces, time));
}

/** The samples from one time to another, both included. Shares their memory. */
export function crop(traces: Traces, from: number, to: number): Traces {
  const [first, last] = [sampleAt(traces, from), sampleAt(traces, to)];
  const rows = traces.rows.map((row) => row.subarray(first, last + 1));
  return { rateHz: traces.rateHz, start: timeOf(traces, first), rows };
}

/** The global field power of average-referenced traces: their root mean square over the channels, at each sample. */
export function fieldPower(traces: Traces): Float64Array {
  return traces.rows[0].map((_, sample) => rootMeanSquare(column(traces.rows, sample)));
}
