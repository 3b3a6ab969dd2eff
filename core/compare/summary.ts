import { pickPoints } from "../geometry/bounds.js";
import { quantile } from "../math/statistics.js";
import type { SourceSpace } from "../model/sources.js";
import type { Measures } from "./difference.js";

export interface Summary {
  readonly median: number;
  readonly p95: number;
  readonly min: number;
  readonly max: number;
  /** The sources that have a value. */
  readonly count: number;
}

export function summarise(values: Float64Array): Summary {
  const known = values.filter((value) => !Number.isNaN(value)).sort();
  return {
    median: quantile(known, 0.5),
    p95: quantile(known, 0.95),
    min: known[0],
    max: known[known.length - 1],
    count: known.length,
  };
}

/** A map without the sources that have no value. */
export function knownPart(sources: SourceSpace, values: Float64Array): { sources: SourceSpace; values: Float64Array } {
  const known = [...values.keys()].filter((source) => !Number.isNaN(values[source]));
  if (known.length === values.length) return { sources, values };
  return {
    sources: { positions: pickPoints(sources.positions, known) },
    values: Float64Array.from(known, (source) => values[source]),
  };
}

/**
 * How each measure is shown to people: `factor` takes it to `unit`, and `same` is its value for equal leadfields.
 * A picture spans at least `slight` beyond that, so that rounding never looks like a difference.
 */
export const MEASURES = [
  { key: "rdm", name: "RDM", unit: "%", factor: 100, same: 0, slight: 0.005 },
  { key: "magnitude", name: "Magnitude ratio", unit: "", factor: 1, same: 1, slight: 0.005 },
  { key: "error", name: "Relative difference", unit: "%", factor: 100, same: 0, slight: 0.005 },
  { key: "shift", name: "Shift", unit: "mm", factor: 1000, same: 0, slight: 0.001 },
] as const;

export type Measure = (typeof MEASURES)[number];

export function titleOf({ name, unit }: Measure): string {
  return unit ? `${name} (${unit})` : name;
}

/** In the measure's unit, to the digits that tell. */
export function inUnitOf({ factor, same }: Measure, value: number): string {
  const size = factor * value;
  if (same === 1 && size > 0.1 && size < 10) return size.toFixed(3);
  if (same === 0 && size < 1) return size.toFixed(2);
  return size >= 1 && size < 100 ? size.toPrecision(3) : String(Number(size.toPrecision(3)));
}

export function measuresOf(values: Measures): Measure[] {
  return MEASURES.filter(({ key }) => values[key]);
}

/** "3.9 / 12.7 / 76" for the median, the 95th percentile and the greatest, or "0.925 (0.840 to 1.500)" for a ratio. */
export function summaryInWords(measure: Measure, values: Measures): string {
  const { median, p95, min, max } = summarise(values[measure.key] ?? new Float64Array());
  const words = (value: number): string => inUnitOf(measure, value);
  return measure.same === 1
    ? `${words(median)} (${words(min)} to ${words(max)})`
    : [median, p95, max].map(words).join(" / ");
}
