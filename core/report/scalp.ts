import { label, markup, polyline, signed, svg, type Markup } from "../drawing/markup.js";
import { colourBar, POLARITY, raster } from "../drawing/raster.js";
import { applyMatrix } from "../geometry/matrix3.js";
import { sphereCentre } from "../geometry/sphere.js";
import { dot, normalize, subtract, type Vec3 } from "../geometry/vector.js";
import type { HeadAxes } from "../localize/places/axes.js";
import { argMax } from "../math/rows.js";
import { maximum } from "../math/statistics.js";
import type { NamedPlace } from "../signal/eeg.js";
import { shortLabel } from "../signal/montages.js";
import { scalpSpline } from "../signal/scalp-map.js";

const RADIUS = 88;
const PANEL = 226;
const PIXELS = 200;
const BANDS = 8;
/** The map is drawn this far, in radians, beyond the lowest electrode, and not far from any. */
const MARGIN = 0.2;

/** Maps seen from above with the nose up, in an azimuthal equidistant projection. Each has its own colour scale. */
export function scalpMaps(
  electrodes: readonly NamedPlace[],
  axes: HeadAxes,
  maps: readonly { title: string; potentials: Float64Array }[],
): Markup {
  const positions = electrodes.map(({ position }) => applyMatrix(axes.rows, position));
  const centre = sphereCentre(positions);
  const directions = positions.map((position) => normalize(subtract(position, centre)));
  const rim = Math.min(3, Math.max(Math.PI / 2, ...directions.map(([, , z]) => Math.acos(z))) + MARGIN);
  const gap = Math.cos(Math.max(2 * MARGIN, 3.2 / Math.sqrt(electrodes.length)));
  const spline = scalpSpline(positions, centre);
  const directionAt = (column: number, row: number): Vec3 | undefined => {
    const [u, v] = [(2 * column + 1) / PIXELS - 1, 1 - (2 * row + 1) / PIXELS];
    const r = Math.hypot(u, v);
    const direction: Vec3 = [(Math.sin(r * rim) * u) / r, (Math.sin(r * rim) * v) / r, Math.cos(r * rim)];
    return r <= 1 && directions.some((other) => dot(other, direction) > gap) ? direction : undefined;
  };

  const panels = maps.map(({ title, potentials }, index) => {
    const [cx, cy] = [PANEL * (index + 0.5), 118];
    const field = spline(potentials);
    const limit = maximum(potentials.map(Math.abs));
    const box = { x: cx - RADIUS, y: cy - RADIUS, width: 2 * RADIUS, height: 2 * RADIUS };
    const image = raster(box, [PIXELS, PIXELS], (column, row) => {
      const direction = directionAt(column, row);
      return direction && POLARITY(0.5 + (0.45 * Math.round((BANDS * field(direction)) / limit)) / BANDS);
    });
    const places = directions.map(([x, y, z]) => {
      const r = (RADIUS * Math.acos(z)) / rim / (Math.hypot(x, y) || 1);
      return [cx + r * x, cy - r * y];
    });
    const extreme = argMax(potentials.map(Math.abs));
    const microvolts = (volts: number): string => signed(1e6 * volts, limit < 10e-6 ? 1 : 0);
    return [
      label(cx, 7, title, { bold: true }),
      image,
      markup`<circle cx="${cx}" cy="${cy}" r="${RADIUS}" fill="none" stroke="#444"/>`,
      axes.known &&
        polyline(
          [
            [cx - 9, cy - RADIUS],
            [cx, cy - RADIUS - 10],
            [cx + 9, cy - RADIUS],
          ],
          "#444",
          1,
        ),
      places.map(([x, y]) => markup`<circle cx="${x}" cy="${y}" r="0.9" fill="#222"/>`),
      markup`<circle cx="${places[extreme][0]}" cy="${places[extreme][1]}" r="3" fill="#fff" stroke="#000"/>`,
      label(cx - RADIUS - 9, cy, axes.known ? "L" : "−x", { bold: true }),
      label(cx + RADIUS + 9, cy, axes.known ? "R" : "+x", { bold: true }),
      colourBar(cx - 45, 218, 90, (share) => POLARITY(0.05 + 0.9 * share), [
        microvolts(-limit),
        `+${microvolts(limit)} µV`,
      ]),
      label(cx, 232, `largest at ${shortLabel(electrodes[extreme].name)}: ${microvolts(potentials[extreme])} µV`),
    ];
  });
  return svg(PANEL * maps.length, 240, "Scalp maps", panels);
}
