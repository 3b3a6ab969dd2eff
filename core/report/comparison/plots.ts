import { scaleLinear } from "d3-scale";
import { depthBins, type Depths } from "../../compare/depth.js";
import type { Pair } from "../../compare/index.js";
import { summarise, titleOf, type Measure, type Summary } from "../../compare/summary.js";
import type { Markup } from "../../drawing/markup.js";
import { linePlot, type Axis, type Series } from "../../drawing/plot.js";
import { median } from "../../math/statistics.js";

export interface SweptParameter {
  /** With its unit, as in "skull (S/m)". */
  readonly parameter: string;
  /** One for each pair. */
  readonly values: readonly (number | string)[];
}

/** With more pairs than this, only the medians are drawn. */
const FEW_PAIRS = 3;
/** As many as the legend holds. */
export const MOST_PAIRS = 14;
const LONGEST_NAME = 24;

const spread = (pairs: readonly Pair[]): Pair[] =>
  Array.from({ length: MOST_PAIRS }, (_, k) => pairs[Math.round((k * (pairs.length - 1)) / (MOST_PAIRS - 1))]);

/** The plot escapes its own text. */
const plot = (...args: Parameters<typeof linePlot>): Markup => ({ safe: linePlot(...args) });

function pointsOf(
  places: readonly number[],
  summaries: readonly Summary[],
  { factor }: Measure,
  key: keyof Summary,
): Series["points"] {
  return places
    .map((place, k) => [place, factor * summaries[k][key]] as const)
    .filter(([, value]) => Number.isFinite(value))
    .sort(([a], [b]) => a - b);
}

/** It takes in the value of equal leadfields, so that a small change looks small. */
function axisOf(measure: Measure, series: readonly Series[]): Axis {
  const { same, slight, factor } = measure;
  const values = [factor * same, factor * (same + slight), ...series.flatMap(({ points }) => points.map(([, y]) => y))];
  const scale = scaleLinear([Math.min(...values), Math.max(...values)], [0, 1]);
  return { label: titleOf(measure), ticks: scale.nice(6).ticks(6) };
}

export function depthPlot(measure: Measure, all: readonly Pair[], depths: Depths): Markup {
  const pairs = all.length > MOST_PAIRS ? spread(all) : all;
  const bins = depthBins(depths.values);
  const places = bins.map((bin) => 1000 * median(bin.map((source) => depths.values[source])));
  const series = pairs.flatMap((pair, colour): Series[] => {
    const summaries = bins.map((bin) =>
      summarise(Float64Array.from(bin, (source) => pair[measure.key]?.[source] ?? NaN)),
    );
    const name = pair.label.length > LONGEST_NAME ? `…${pair.label.slice(1 - LONGEST_NAME)}` : pair.label;
    const middle = { name, colour, points: pointsOf(places, summaries, measure, "median") };
    const high = { name: "95th percentile", colour, dashed: true, points: pointsOf(places, summaries, measure, "p95") };
    return pairs.length > FEW_PAIRS ? [middle] : [middle, high];
  });
  return plot({
    title: `${measure.name} against depth`,
    x: { label: `Distance from the ${depths.from} (mm)` },
    y: axisOf(measure, series),
    series,
  });
}

export function sweepPlot(measure: Measure, pairs: readonly Pair[], { parameter, values }: SweptParameter): Markup {
  const numbers = values.filter((value) => typeof value === "number");
  const isScale = numbers.length === values.length;
  const places = isScale ? numbers : [...values.keys()];
  const summaries = pairs.map((pair) => summarise(pair[measure.key] ?? new Float64Array()));
  const series = [
    { name: "median", colour: 0, points: pointsOf(places, summaries, measure, "median") },
    { name: "95th percentile", colour: 0, dashed: true, points: pointsOf(places, summaries, measure, "p95") },
  ];
  return plot({
    title: `${measure.name} over the sweep`,
    x: isScale
      ? { label: parameter, log: Math.max(...numbers) > 5 * Math.min(...numbers) }
      : { label: parameter, ticks: places, names: values.map(String) },
    y: axisOf(measure, series),
    series,
  });
}
