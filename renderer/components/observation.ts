import { signed } from "../../core/drawing/markup.js";
import { maximum } from "../../core/math/statistics.js";
import { crop, mapAt } from "../../core/signal/traces.js";
import type { AverageView } from "../../host/service/views.js";

export type ObservationView = AverageView["observations"][number];

/** The least and the greatest potential, with 0 between them. */
export function potentialRange({ traces }: ObservationView): [number, number] {
  const reach = (sign: number): number => maximum(traces.rows.map((row) => maximum(row.map((volts) => sign * volts))));
  return [-Math.max(reach(-1), 1e-7), Math.max(reach(1), 1e-7)];
}

/** An average from so many seconds before its onset to so many after its peak. Anything else stays whole. */
export function aroundSpike(observation: ObservationView, before: number, after: number): ObservationView {
  const { traces, latencies } = observation;
  return latencies
    ? { ...observation, traces: crop(traces, latencies.onset - before, latencies.peak + after) }
    : observation;
}

export function potentialsAt({ traces, rhythm }: ObservationView, time: number): Float64Array {
  return rhythm ?? mapAt(traces, time);
}

/** An average is timed from its marks, in milliseconds, and anything else by the recording's clock. */
export function timeLabel({ events }: ObservationView, time: number, isShort = false): string {
  if (events !== undefined) return `${signed(1e3 * time)}${isShort && time !== 0 ? "" : " ms"}`;
  return isShort ? `${Number(time.toFixed(3))} s`.replace("-", "−") : `${signed(time, 3)} s`;
}
