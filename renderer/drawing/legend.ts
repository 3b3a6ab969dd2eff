import type { ColourScale } from "../../core/drawing/raster.js";
import { write, type Pen, type Point } from "./canvas.js";
import { css } from "./colours.js";

/** The values at the two ends of a colour scale. The second has the unit. */
export type Ends = readonly [low: string, high: string];

const THICKNESS = 8;

/** A colour scale of this length in pixels, from a point towards the right, with its ends written beside it. */
export function drawLegend(pen: Pen, [x, y]: Point, length: number, colours: ColourScale, [low, high]: Ends): void {
  write(pen, low, [x - 4, y], { align: "right" });
  write(pen, high, [x + length + 4, y], { align: "left" });
  pen.save();
  for (let at = 0; at < length; at++) {
    pen.fillStyle = css(colours(at / (length - 1)));
    pen.fillRect(x + at, y - THICKNESS / 2, 1.5, THICKNESS);
  }
  pen.restore();
}
