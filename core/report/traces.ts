import { scaleLinear } from "d3-scale";
import { label, signed, svg, type Markup } from "../drawing/markup.js";
import type { Observation } from "../localize/observe/observation.js";
import { argMax, rootMeanSquare, type Rows } from "../math/rows.js";
import { evenSample } from "../math/sampling.js";
import { epochTraces } from "../signal/epochs.js";
import { applyMontage, displayMontage, shortLabel } from "../signal/montages.js";
import { crop, fieldPower, type Traces } from "../signal/traces.js";
import { curve, INK, largest, scaleBar, timeFrame, voltageAxis, type Cursor } from "./trace-frame.js";

const STACKED = 20;
/** The temporal and the parasagittal ones. */
const CHAINS = 4;
const OVERLAID = 60;

export function shownTraces({ traces, time, spikes, seizure }: Observation): Traces {
  return seizure ? crop(traces, time, time + 6) : spikes ? traces : crop(traces, time - 0.5, time + 0.5);
}

/** How strongly each electrode sees what is localised. */
function strengths({ topography, spikes, traces }: Observation): Float64Array {
  const atPeak = spikes && crop(traces, spikes.latencies.peak, spikes.latencies.peak).rows;
  return topography[0].map((value, e) => (atPeak ? rootMeanSquare(atPeak[e]) : Math.abs(value)));
}

/** The electrodes with the largest potentials, one above another, in the order given. */
export function stackedTraces(
  observation: Observation,
  names: readonly string[],
  order: readonly number[],
  cursors: readonly Cursor[],
  width = 340,
): Markup {
  const traces = shownTraces(observation);
  const strength = strengths(observation);
  const strongest = [...order].sort((a, b) => strength[b] - strength[a]).slice(0, STACKED);
  const chosen = order.filter((e) => strongest.includes(e));
  const [top, bottom] = [8, 365];
  const { x, frame } = timeFrame(traces, [58, width - 50, top, bottom], cursors);
  const gap = (bottom - top) / (chosen.length + 2);
  const limit = largest(chosen.map((e) => traces.rows[e]));
  const perVolt = (1.7 * gap) / limit;
  const rows = chosen.map((e, i) => {
    const level = top + gap * (i + 1.5);
    return [
      label(54, level, shortLabel(names[e]).slice(0, 9), { anchor: "end" }),
      curve(traces, traces.rows[e], x, (volts) => level + perVolt * volts, INK, 0.8),
    ];
  });
  return svg(width, 395, "The strongest channels", [frame, rows, scaleBar(width - 42, bottom, limit, perVolt)]);
}

/** All electrodes on one axis, with the global field power. */
export function butterfly(observation: Observation, cursors: readonly Cursor[]): Markup {
  const traces = shownTraces(observation);
  const { x, frame } = timeFrame(traces, [36, 330, 16, 144], cursors);
  const { y, axis } = voltageAxis(1.05 * largest(traces.rows), 36, 16, 144);
  const lines = traces.rows.map((row) => curve(traces, row, x, y, "#8296ad", 0.4));
  return svg(340, 174, "All channels", [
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
  const { x, frame } = timeFrame(traces, [36, 330, 16, 136], cursors);
  const { y, axis } = voltageAxis(1.05 * largest(rows), 36, 16, 136);
  const lines = rows.map((row) => curve(traces, row, x, y, "#9db0c4", 0.5));
  const average = curve(traces, traces.rows[electrode], x, y, INK, 1.6);
  return svg(340, 166, "Single events", [
    frame,
    axis,
    lines,
    average,
    label(330, 8, shortLabel(names[electrode]), { anchor: "end", bold: true }),
  ]);
}

/** The chains of the longitudinal bipolar montage side by side, on one scale. Undefined if the names give none. */
export function bipolarChains(
  observation: Observation,
  names: readonly string[],
  cursors: readonly Cursor[],
  groups: Rows,
): Markup | undefined {
  const traces = shownTraces(observation);
  // Between electrodes that no chain of channels links, the difference is unknown.
  const links = displayMontage("longitudinal", names).filter(({ plus, minus }) =>
    groups.some((group) => group[plus] && group[minus[0]]),
  );
  const starts = [...links.keys()].filter((i) => i === 0 || links[i].plus !== links[i - 1].minus[0]);
  if (starts.length === 0) return undefined;
  const rows = applyMontage(links, traces.rows);
  const [top, gap, width] = [6, 24, 160];
  const limit = largest(rows);
  const panels = starts.slice(0, CHAINS).map((start, chain) => {
    const { x, frame } = timeFrame(
      traces,
      [width * chain + 44, width * (chain + 1) - 4, top, top + 5 * gap],
      cursors,
      2,
    );
    const lines = links.slice(start, starts.at(chain + 1)).map((link, k) => {
      const level = top + gap * (k + 1);
      return [
        label(width * chain + 42, level, link.label.slice(0, 9), { anchor: "end" }),
        curve(traces, rows[start + k], x, (volts) => level + (gap * volts) / limit, INK, 0.8),
      ];
    });
    return [frame, lines];
  });
  return svg(690, top + 5 * gap + 28, "Bipolar chains", [
    panels,
    scaleBar(CHAINS * width + 4, top + 5 * gap, limit, gap / limit),
  ]);
}

/** One row in A·m, positive up. */
export function sourceCourse(traces: Traces, cursors: readonly Cursor[]): Markup {
  const { x, frame } = timeFrame(traces, [36, 330, 16, 96], cursors);
  const limit = 1.05 * largest(traces.rows);
  const y = scaleLinear([-limit, limit], [96, 16]);
  const ticks = y
    .ticks(3)
    .map((moment) => label(32, y(moment), signed(1e9 * moment, limit < 3e-9 ? 1 : 0), { anchor: "end" }));
  return svg(340, 126, "The source over time", [
    frame,
    ticks,
    label(32, 6, "nA·m", { anchor: "end" }),
    curve(traces, traces.rows[0], x, y, INK, 1.4),
  ]);
}
