import { scaleLinear } from "d3-scale";
import { epochTraces } from "../signal/epochs.js";
import { shortLabel } from "../signal/montages.js";
import { argMax, rootMeanSquare } from "../math/rows.js";
import { evenSample } from "../math/sampling.js";
import type { Spectrum } from "../signal/spectrum.js";
import { crop, fieldPower, sampleCount, timeOf, type Traces } from "../signal/traces.js";
import { maximum } from "../math/statistics.js";
import type { Observation } from "../study/localize/observation.js";
import { label, markup, polyline, signed, svg, type Content, type Markup } from "../drawing/markup.js";

const INK = "#1c3552";
const ACCENT = "#c2410c";
const STACKED = 20;
const OVERLAID = 60;
const MOST_POINTS = 1200;

/** A moment to draw a line at. */
export interface Cursor {
  readonly time: number;

  readonly leads: boolean;
}

type Scale = (value: number) => number;

function curve(traces: Traces, row: Float64Array, x: Scale, y: Scale, stroke: string, width: number): Markup {
  const samples = evenSample(row.length, MOST_POINTS).filter((i) => Number.isFinite(row[i]));
  return polyline(
    samples.map((i) => [x(timeOf(traces, i)), y(row[i])]),
    stroke,
    width,
  );
}

function largest(rows: Traces["rows"]): number {
  return maximum(rows.map((row) => maximum(row.filter(Number.isFinite).map(Math.abs)))) || 1e-6;
}

/** The time axis below a plot, and the cursors across it. Times near 0 are shown in ms. */
function timeFrame(
  traces: Traces,
  [left, right, top, bottom]: number[],
  cursors: readonly Cursor[],
): { x: Scale; frame: Content } {
  const end = timeOf(traces, Math.max(1, sampleCount(traces) - 1));
  const x = scaleLinear([traces.start, end], [left, right]);
  const isShort = end - traces.start < 2 && traces.start < 0;
  const ticks = x.ticks(6).map((time) => [
    polyline(
      [
        [x(time), top],
        [x(time), bottom + 3],
      ],
      "#e2e5e9",
      0.6,
    ),
    label(x(time), bottom + 10, isShort ? signed(1e3 * time) : `${Number(time.toFixed(3))}`),
  ]);
  const lines = cursors.map(({ time, leads }) =>
    polyline(
      [
        [x(time), top],
        [x(time), bottom],
      ],
      ACCENT,
      leads ? 1.1 : 0.7,
      leads ? undefined : "3 2",
    ),
  );
  return { x, frame: [ticks, lines, label((left + right) / 2, bottom + 22, isShort ? "time (ms)" : "time (s)")] };
}

/** Negative is up, as EEG is read. */
function voltageAxis(limit: number, left: number, top: number, bottom: number): { y: Scale; axis: Content } {
  const y = scaleLinear([-limit, limit], [top, bottom]);
  const ticks = y
    .ticks(4)
    .map((volts) =>
      label(left - 4, y(volts), `${Number((1e6 * volts).toPrecision(3))}`.replace("-", "−"), { anchor: "end" }),
    );
  return { y, axis: [ticks, label(left - 4, top - 8, "µV", { anchor: "end" })] };
}

function shown({ traces, time, spikes, seizure }: Observation): Traces {
  return seizure ? crop(traces, time, time + 6) : spikes ? traces : crop(traces, time - 0.5, time + 0.5);
}

/** How strongly each electrode sees what is localised. */
function strengths({ pattern, spikes, traces }: Observation): Float64Array {
  const atPeak = spikes && crop(traces, spikes.latencies.peak, spikes.latencies.peak).rows;
  return pattern[0].map((value, e) => (atPeak ? rootMeanSquare(atPeak[e]) : Math.abs(value)));
}

/** The electrodes with the largest potentials, one above another, in the order given. */
export function stackedTraces(
  observation: Observation,
  names: readonly string[],
  order: readonly number[],
  cursors: readonly Cursor[],
): Markup {
  const traces = shown(observation);
  const strength = strengths(observation);
  const strongest = [...order].sort((a, b) => strength[b] - strength[a]).slice(0, STACKED);
  const chosen = order.filter((e) => strongest.includes(e));
  const [top, bottom] = [8, 400];
  const { x, frame } = timeFrame(traces, [58, 290, top, bottom], cursors);
  const gap = (bottom - top) / (chosen.length + 2);
  const limit = largest(chosen.map((e) => traces.rows[e]));
  const perVolt = (1.7 * gap) / limit;
  const bar = scaleLinear([0, limit], [0, 1]).ticks(2).at(-1) || limit;
  const rows = chosen.map((e, i) => {
    const level = top + gap * (i + 1.5);
    return [
      label(54, level, shortLabel(names[e]).slice(0, 9), { anchor: "end" }),
      curve(traces, traces.rows[e], x, (volts) => level + perVolt * volts, INK, 0.8),
    ];
  });
  const scaleBar = [
    polyline(
      [
        [298, bottom],
        [298, bottom - perVolt * bar],
      ],
      "#222",
      1.2,
    ),
    label(301, bottom - (perVolt * bar) / 2, `${Number((1e6 * bar).toPrecision(3))} µV`, { anchor: "start" }),
  ];
  return svg(340, 430, "The strongest channels", [frame, rows, scaleBar]);
}

/** All electrodes on one axis, with the global field power. */
export function butterfly(observation: Observation, cursors: readonly Cursor[]): Markup {
  const traces = shown(observation);
  const { x, frame } = timeFrame(traces, [36, 330, 16, 168], cursors);
  const { y, axis } = voltageAxis(1.05 * largest(traces.rows), 36, 16, 168);
  const lines = traces.rows.map((row) => curve(traces, row, x, y, "#8296ad", 0.4));
  return svg(340, 198, "All channels", [
    frame,
    axis,
    lines,
    curve(traces, fieldPower(traces), x, (volts) => y(-volts), "#000", 1.4),
  ]);
}

/** The single spikes and their average at the electrode where it is largest, which is also named. */
export function singleSpikes(
  observation: Observation,
  names: readonly string[],
  cursors: readonly Cursor[],
): Markup | undefined {
  const { spikes, traces } = observation;
  if (!spikes) return undefined;
  const electrode = argMax(strengths(observation));
  const { epochs } = spikes.epochs;
  const rows = evenSample(epochs.length, OVERLAID).map((i) => epochTraces(spikes.epochs, epochs[i]).rows[electrode]);
  const { x, frame } = timeFrame(traces, [36, 330, 16, 150], cursors);
  const { y, axis } = voltageAxis(1.05 * largest(rows), 36, 16, 150);
  const lines = rows.map((row) => curve(traces, row, x, y, "#9db0c4", 0.5));
  const average = curve(traces, traces.rows[electrode], x, y, INK, 1.6);
  return svg(340, 180, "Single events", [
    frame,
    axis,
    lines,
    average,
    label(330, 8, names[electrode], { anchor: "end", bold: true }),
  ]);
}

/** On a logarithmic scale, up to `topHz`. */
export function spectrumPlot({ stepHz, density }: Spectrum, topHz: number, markHz?: number): Markup {
  const bins = [...density.keys()].filter((k) => k * stepHz >= 0.5 && k * stepHz <= topHz && density[k] > 0);
  if (bins.length < 2) return markup``;
  const levels = bins.map((k) => 10 * Math.log10(1e12 * density[k]));
  const x = scaleLinear([0, topHz], [36, 330]);
  const y = scaleLinear([Math.min(...levels), Math.max(...levels) + 1], [110, 16]);
  return svg(340, 140, "Spectrum", [
    x.ticks(8).map((hz) => [
      polyline(
        [
          [x(hz), 16],
          [x(hz), 113],
        ],
        "#e2e5e9",
        0.6,
      ),
      label(x(hz), 120, `${hz}`),
    ]),
    y.ticks(4).map((level) => label(32, y(level), signed(level), { anchor: "end" })),
    label(0, 6, "dB µV²/Hz", { anchor: "start" }),
    label(183, 132, "frequency (Hz)"),
    markHz !== undefined &&
      polyline(
        [
          [x(markHz), 16],
          [x(markHz), 110],
        ],
        ACCENT,
        1.1,
      ),
    polyline(
      bins.map((k, i) => [x(k * stepHz), y(levels[i])]),
      INK,
      1,
    ),
  ]);
}
