import { scaleLinear } from "d3-scale";
import { label, polyline, signed, type Content, type Markup } from "../drawing/markup.js";
import { milestones, type ResultFinding } from "../localize/result/result.js";
import { evenSample } from "../math/sampling.js";
import { maximum } from "../math/statistics.js";
import { sampleCount, timeOf, type Traces } from "../signal/traces.js";

export const INK = "#1c3552";
export const ACCENT = "#c2410c";
const MOST_POINTS = 1200;

/** A moment to draw a line at. */
export interface Cursor {
  readonly name: string;
  readonly time: number;
  readonly leads: boolean;
}

/** A spike's onset, half rise and peak, or the one moment of any other finding. */
export function cursorsOf(finding: ResultFinding): Cursor[] {
  return milestones(finding).map(({ name, peak }) => ({
    name,
    time: peak.time,
    leads: peak.time === finding.peak.time,
  }));
}

type Scale = (value: number) => number;

export function verticalLine(
  x: number,
  top: number,
  bottom: number,
  stroke: string,
  width: number,
  dash?: string,
): Markup {
  return polyline(
    [
      [x, top],
      [x, bottom],
    ],
    stroke,
    width,
    dash,
  );
}

export function curve(traces: Traces, row: Float64Array, x: Scale, y: Scale, stroke: string, width: number): Markup {
  const samples = evenSample(row.length, MOST_POINTS).filter((i) => Number.isFinite(row[i]));
  return polyline(
    samples.map((i) => [x(timeOf(traces, i)), y(row[i])]),
    stroke,
    width,
  );
}

export function largest(rows: Traces["rows"]): number {
  return maximum(rows.map((row) => maximum(row.filter(Number.isFinite).map(Math.abs)))) || 1e-6;
}

/** The time axis below a plot, and the cursors across it. Times near 0 are shown in ms. */
export function timeFrame(
  traces: Traces,
  [left, right, top, bottom]: number[],
  cursors: readonly Cursor[],
  tickCount = 6,
): { x: Scale; frame: Content } {
  const end = timeOf(traces, Math.max(1, sampleCount(traces) - 1));
  const x = scaleLinear([traces.start, end], [left, right]);
  const isShort = end - traces.start < 2 && traces.start < 0;
  const ticks = x
    .ticks(tickCount)
    .map((time) => [
      verticalLine(x(time), top, bottom + 3, "#e2e5e9", 0.6),
      label(x(time), bottom + 10, isShort ? signed(1e3 * time) : `${Number(time.toFixed(3))}`),
    ]);
  const lines = cursors.map(({ time, leads }) =>
    verticalLine(x(time), top, bottom, ACCENT, leads ? 1.1 : 0.7, leads ? undefined : "3 2"),
  );
  return { x, frame: [ticks, lines, label((left + right) / 2, bottom + 22, isShort ? "time (ms)" : "time (s)")] };
}

/** Negative is up, as EEG is read. */
export function voltageAxis(limit: number, left: number, top: number, bottom: number): { y: Scale; axis: Content } {
  const y = scaleLinear([-limit, limit], [top, bottom]);
  const ticks = y
    .ticks(4)
    .map((volts) =>
      label(left - 4, y(volts), `${Number((1e6 * volts).toPrecision(3))}`.replace("-", "−"), { anchor: "end" }),
    );
  return { y, axis: [ticks, label(left - 4, top - 8, "µV", { anchor: "end" })] };
}

/** A round voltage up to `limit`, as an upright bar. */
export function scaleBar(x: number, bottom: number, limit: number, perVolt: number): Content {
  const volts = scaleLinear([0, limit], [0, 1]).ticks(2).at(-1) || limit;
  const text = `${Number((1e6 * volts).toPrecision(3))} µV`;
  return [
    verticalLine(x, bottom - perVolt * volts, bottom, "#222", 1.2),
    label(x + 3, bottom - (perVolt * volts) / 2, text, { anchor: "start" }),
  ];
}
