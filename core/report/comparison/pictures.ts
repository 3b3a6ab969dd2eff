import { inUnitOf, titleOf, type Measure } from "../../compare/summary.js";
import { label, markup, svg, type Markup } from "../../drawing/markup.js";
import { colourBar, HEAT, POLARITY, raster, type ColourScale } from "../../drawing/raster.js";
import { typicalSpacing } from "../../geometry/neighbours.js";
import type { HeadAxes } from "../../localize/places/axes.js";
import { quantile } from "../../math/statistics.js";
import { makeView, seeThrough } from "../view.js";

const PANEL = 152;
/** Room at each side for the letters. */
const MARGIN = 20;
const SIDE = PANEL - 2 * MARGIN;
const PIXELS = 130;
/** The colours end at this quantile, so that a few sources beside an interface do not set the scale. */
const TOP = 0.99;
/** On a white page, what differs most must be darkest. */
const ON_WHITE: ColourScale = (share) => HEAT(1 - share);

/** How far values are from those of equal leadfields. For a ratio that is its logarithm. */
const departures = ({ same }: Measure, values: Float64Array): Float64Array =>
  same === 1 ? values.map(Math.log) : values;

/** Where the colours end, for several maps of one measure that are to be seen side by side. */
export function commonTop(measure: Measure, maps: readonly Float64Array[]): number {
  const tops = maps.map((values) => quantile(departures(measure, values).map(Math.abs), TOP));
  return Math.max(measure.slight, ...tops);
}

/** A measure seen through the brain from three sides. */
export function glassViews(
  measure: Measure,
  { values: given, positions, top }: { values: Float64Array; positions: Float64Array; top: number },
  axes: HeadAxes,
): Markup {
  const isRatio = measure.same === 1;
  const values = departures(measure, given);
  const scale = isRatio ? POLARITY : ON_WHITE;
  const radius = 0.8 * typicalSpacing(positions);
  const panels = (["left", "back", "top"] as const).map((side, index) => {
    const box = { x: index * PANEL + MARGIN, y: 14, width: SIDE, height: SIDE };
    const view = makeView(side, axes, positions, box);
    const inPixels = Math.max(1, Math.min(6, radius * view.zoom * (PIXELS / view.box.width)));
    const image = seeThrough(positions, values, view, PIXELS, inPixels);
    const colours = raster(box, [PIXELS, PIXELS], (column, row) => {
      const share = image[column + PIXELS * row] / top;
      return Number.isNaN(share) ? undefined : scale(isRatio ? (1 + share) / 2 : share);
    });
    const wider = { ...box, x: box.x - 0.8 * MARGIN, width: SIDE + 1.6 * MARGIN };
    const backdrop = markup`<rect x="${wider.x}" y="${box.y}" width="${wider.width}" height="${SIDE}" fill="#dfe3e8"/>`;
    return [backdrop, colours, makeView(side, axes, positions, wider).letters("#222")];
  });
  const [low, high] = isRatio ? [Math.exp(-top), Math.exp(top)] : [0, top];
  return svg(3 * PANEL, SIDE + 36, `${measure.name} at each source, from three sides`, [
    label(2, 6, titleOf(measure), { anchor: "start", bold: true }),
    panels,
    colourBar(PANEL, SIDE + 26, PANEL, scale, [inUnitOf(measure, low), inUnitOf(measure, high)]),
  ]);
}
