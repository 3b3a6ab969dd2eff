// How a source map is scaled and described, on the Sources and Compare screens alike.
import { signed } from "../../core/drawing/markup.js";
import { INVERSE_METHODS, type InverseMethodName } from "../../core/inverse/index.js";
import type { Frame } from "../../host/service/views.js";
import type { ColourRange } from "../drawing/colours.js";
import type { Ends } from "../drawing/legend.js";
import { significant } from "../words.js";

/** As in the report. */
export const USUAL_THRESHOLD = 0.8;

export function mapEnds({ low, high }: ColourRange, method: InverseMethodName): Ends {
  const [factor, unit] = INVERSE_METHODS[method].unit === "A·m" ? [1e9, "nA·m"] : [1, INVERSE_METHODS[method].unit];
  return [`${significant(factor * low)}`, `${significant(factor * high)} ${unit} (${INVERSE_METHODS[method].title})`];
}

export function peakInWords({ place, position }: Frame): string {
  const coordinates = `(${position.map((metres) => signed(1e3 * metres)).join(", ")}) mm`;
  return place ? `${place} · ${coordinates}` : coordinates;
}
