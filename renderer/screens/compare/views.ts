// The three brains of a comparison: the difference, this study and the copy.
import type { InverseMethodName } from "../../../core/inverse/index.js";
import { maximum, quantile } from "../../../core/math/statistics.js";
import type { ComparisonView, Frame, SourceMap } from "../../../host/service/views.js";
import { mapEnds, USUAL_THRESHOLD } from "../../components/source-map.js";
import { DIVERGING, type ColourRange } from "../../drawing/colours.js";
import type { Ends } from "../../drawing/legend.js";
import type { Markers } from "../../drawing/markers.js";
import { significant } from "../../words.js";

interface MapView {
  readonly title: string;
  readonly map: SourceMap;
  readonly range: ColourRange;
  readonly ends: Ends;
  readonly markers?: Markers;
}

/** A few sources beside a surface would otherwise take the whole scale. */
const TOP_QUANTILE = 0.99;
export const MODELS = ["This study", "The copy"];

const knownValues = (maps: readonly SourceMap[]): number[] =>
  maps.flatMap(({ values }) => [...values.filter(Number.isFinite)]);

/** A measure that is 0 for equal models runs from there. A ratio runs both ways from 1. */
export function differenceView({ measure, map }: ComparisonView["measures"][number]): MapView {
  const { name, unit, factor, same } = measure;
  const reach = quantile(
    knownValues([map]).map((value) => Math.abs(value - same)),
    TOP_QUANTILE,
  );
  const range = same === 0 ? { low: 0, high: reach } : { low: same - reach, high: same + reach, colours: DIVERGING };
  const [low, high] = [range.low, range.high].map((value) => significant(factor * value));
  return {
    title: `Difference: ${name}`,
    map,
    range,
    ends: [`${low}`, unit ? `≥ ${high} ${unit}` : `${high} × this study's`],
  };
}

export function gainViews(strengths: ComparisonView["strengths"]): MapView[] {
  const values = knownValues(strengths);
  const range = { low: quantile(values, 0), high: quantile(values, TOP_QUANTILE) };
  const ends = [`${significant(range.low)}`, `≥ ${significant(range.high)} V/(A·m)`] as const;
  return strengths.map((map, i) => ({ title: `${MODELS[i]}: gain`, map, range, ends }));
}

/** Each has its own scale, as on the Sources screen. */
export function estimateViews(
  estimates: readonly Frame[],
  method: InverseMethodName,
  threshold = USUAL_THRESHOLD,
): MapView[] {
  return estimates.map((map, i) => {
    const high = maximum(map.values);
    const range = { low: threshold * high, high };
    return { title: `${MODELS[i]}: source`, map, range, ends: mapEnds(range, method), markers: { peak: map.position } };
  });
}
