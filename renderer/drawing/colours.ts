import { HEAT, POLARITY, type Colour, type ColourScale } from "../../core/drawing/raster.js";
import { applyMatrix } from "../../core/geometry/matrix3.js";
import { normalize, type Vec3 } from "../../core/geometry/vector.js";
import { roleOfName } from "../../core/head/roles.js";
import type { HeadAxes } from "../../core/localize/places/axes.js";

export const VIEWPORT = "#000";
export const CORTEX: Colour = [196, 194, 192];
/** Landmarks, and whatever else is picked out. */
export const PICKED: Colour = [60, 220, 255];
export const FLAGGED = "#ffb020";
export const PROBLEM = "#ff5d5d";
/** As in the report. */
export const REGION = "#22d3ee";
export const DIPOLE = "#4ade80";

const ROLES: Record<string, Colour> = {
  scalp: [232, 184, 150],
  skull: [240, 226, 130],
  csf: [110, 190, 240],
  brain: [120, 210, 170],
  other: [225, 90, 255],
};

export const tissueColour = (name: string): Colour => ROLES[roleOfName(name) ?? "other"];
export const css = (colour: Colour): string => `rgb(${colour.map(Math.round).join(" ")})`;

/** The convention of diffusion imaging: red from side to side, green from front to back, blue up and down. */
export function directionColour(direction: Vec3, axes: HeadAxes): Colour {
  const [x, y, z] = applyMatrix(axes.rows, normalize(direction));
  return [255 * Math.abs(x), 255 * Math.abs(y), 255 * Math.abs(z)];
}

/** The values over which a map's colours run. */
export interface ColourRange {
  readonly low: number;
  readonly high: number;
  /** By default those of heat, and then `low` is a threshold, below which nothing is shown. */
  readonly colours?: ColourScale;
}

/** Blue to red, without the darkest of either. */
export const DIVERGING: ColourScale = (share) => POLARITY(0.05 + 0.9 * share);

export function colourIn({ low, high, colours }: ColourRange, value: number): Colour | undefined {
  const isShown = value > 0 && (colours !== undefined || value >= low);
  return isShown ? (colours ?? HEAT)((value - low) / (high - low || 1)) : undefined;
}

/** Three bytes for each value. */
export function cortexColours(values: ArrayLike<number>, range: ColourRange): Uint8Array {
  const colours = new Uint8Array(3 * values.length);
  for (let i = 0; i < values.length; i++) colours.set(colourIn(range, values[i]) ?? CORTEX, 3 * i);
  return colours;
}
