import { applyMatrix } from "../../core/geometry/matrix3.js";
import { normalize, type Vec3 } from "../../core/geometry/vector.js";
import { roleOfName } from "../../core/head/roles.js";
import { HEAT, type Colour } from "../../core/drawing/raster.js";
import type { HeadAxes } from "../../core/study/localize/axes.js";

export const VIEWPORT = "#000";
export const CORTEX: Colour = [196, 194, 192];
export const PROBLEM = "#ff5d5d";
/** As in the report. */
export const REGION = "#22d3ee";
export const DIPOLE = "#4ade80";

const ROLES: Record<string, Colour> = {
  scalp: [232, 184, 150],
  skull: [240, 226, 130],
  csf: [110, 190, 240],
  brain: [120, 210, 170],
  other: [200, 150, 235],
};

export const tissueColour = (name: string): Colour => ROLES[roleOfName(name) ?? "other"];
export const css = (colour: Colour): string => `rgb(${colour.map(Math.round).join(" ")})`;

/** The convention of diffusion imaging: red from side to side, green from front to back, blue up and down. */
export function directionColour(direction: Vec3, axes: HeadAxes): Colour {
  const [x, y, z] = applyMatrix(axes.rows, normalize(direction));
  return [255 * Math.abs(x), 255 * Math.abs(y), 255 * Math.abs(z)];
}

/** The values over which a map's colours run. Lower ones are not shown. */
export type Range = readonly [low: number, high: number];

export function heatIn([low, high]: Range, value: number): Colour | undefined {
  return value >= low && value > 0 ? HEAT((value - low) / (high - low || 1)) : undefined;
}

/** Three bytes for each value. */
export function heatColours(values: ArrayLike<number>, range: Range): Uint8Array {
  const colours = new Uint8Array(3 * values.length);
  for (let i = 0; i < values.length; i++) colours.set(heatIn(range, values[i]) ?? CORTEX, 3 * i);
  return colours;
}
