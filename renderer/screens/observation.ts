import { signed } from "../../core/drawing/markup.js";
import { mapAt } from "../../core/signal/traces.js";
import { maximum } from "../../core/math/statistics.js";
import type { AverageView } from "../../host/service/views.js";

type Observation = AverageView["observations"][number];

export function largestPotential({ traces }: Observation): number {
  return maximum(traces.rows.map((row) => maximum(row.map(Math.abs)))) || 1e-6;
}

export function potentialsAt({ traces, rhythm }: Observation, time: number): Float64Array {
  return rhythm ?? mapAt(traces, time);
}

/** An average is timed from its marks, in milliseconds, and anything else by the recording's clock. */
export function timeLabel({ events }: Observation, time: number, isShort = false): string {
  if (events !== undefined) return `${signed(1e3 * time)}${isShort && time !== 0 ? "" : " ms"}`;
  return isShort ? String(Number(time.toFixed(3))).replace("-", "−") : `${signed(time, 3)} s`;
}
