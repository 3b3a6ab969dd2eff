import { label, markup, polyline, type Content, type Markup } from "../drawing/markup.js";
import { spanAlong } from "../geometry/bounds.js";
import { applyMatrix, matrixOf, multiply, type Matrix3 } from "../geometry/matrix3.js";
import { addScaled, cross, dot, pointAt, scale, type Vec3 } from "../geometry/vector.js";
import { isScattered, type Region } from "../inverse/uncertainty/region.js";
import type { HeadAxes } from "../localize/places/axes.js";

/** An orthographic view of the head in a box on the page. */
export interface View {
  /** Unit vectors in the head's frame: to the right on the page, up it, and out of it. */
  readonly basis: Matrix3;
  /** Page units in a metre. */
  readonly zoom: number;
  readonly box: { readonly x: number; readonly y: number; readonly width: number; readonly height: number };
  /** Where a point falls on the page, and how near it is to the eye, in metres. */
  project(point: Vec3): Vec3;
  /** The point that falls at a place on the page, at some nearness. */
  unproject(x: number, y: number, nearness: number): Vec3;
  /** The letters that say which way the patient faces. */
  letters(fill: string): Content;
}

/** Each is named for the side from which the head is seen, and gives the patient's directions to the right and up. */
// prettier-ignore
const DIRECTIONS = {
  left: [[0, -1, 0], [0, 0, 1]],
  right: [[0, 1, 0], [0, 0, 1]],
  back: [[1, 0, 0], [0, 0, 1]],
  top: [[1, 0, 0], [0, 1, 0]],
  bottom: [[-1, 0, 0], [0, 1, 0]],
} as const;

type Side = keyof typeof DIRECTIONS;

function letterOf(direction: Vec3, known: boolean): string {
  const axis = direction.findIndex((component) => component !== 0);
  return known
    ? ["LR", "PA", "IS"][axis][Number(direction[axis] > 0)]
    : `${direction[axis] > 0 ? "+" : "−"}${"xyz"[axis]}`;
}

/** Centred on some points. All views of the same points, in boxes of one size, have the same zoom. */
export function makeView(side: Side, axes: HeadAxes, points: Float64Array, box: View["box"]): View {
  const [across, up] = DIRECTIONS[side];
  const basis = multiply([across, up, cross(across, up)], axes.rows);
  const spans = basis.map((direction) => spanAlong(points, direction));
  const [u, v] = spans.map(([low, high]) => (low + high) / 2);
  const zoom = (0.88 * Math.min(box.width, box.height)) / Math.max(...spans.map(([low, high]) => high - low));
  const [cx, cy] = [box.x + box.width / 2, box.y + box.height / 2];
  return {
    basis,
    zoom,
    box,
    project: (point) => [
      cx + zoom * (dot(point, basis[0]) - u),
      cy - zoom * (dot(point, basis[1]) - v),
      dot(point, basis[2]),
    ],
    unproject: (x, y, nearness) =>
      addScaled(addScaled(scale(basis[2], nearness), basis[0], u + (x - cx) / zoom), basis[1], v - (y - cy) / zoom),
    letters: (fill) => [
      label(box.x + 2, cy, letterOf(scale(across, -1), axes.known), { anchor: "start", fill, bold: true }),
      label(box.x + box.width - 2, cy, letterOf(across, axes.known), { anchor: "end", fill, bold: true }),
    ],
  };
}

/**
 * A square image in which each source is a disc of `radius` pixels. A pixel has the value of greatest size on its line
 * of sight, or NaN if there is none.
 */
export function seeThrough(
  positions: Float64Array,
  values: Float64Array,
  view: View,
  pixels: number,
  radius: number,
): Float64Array {
  const perUnit = pixels / view.box.width;
  const image = new Float64Array(pixels ** 2).fill(NaN);
  values.forEach((value, source) => {
    const [px, py] = view.project(pointAt(positions, source));
    const [cx, cy] = [(px - view.box.x) * perUnit, (py - view.box.y) * perUnit];
    for (let y = Math.ceil(cy - radius); y <= cy + radius; y++)
      for (let x = Math.ceil(cx - radius); x <= cx + radius; x++) {
        const isGreater = !(Math.abs(image[x + pixels * y]) >= Math.abs(value));
        if (isGreater && (x - cx) ** 2 + (y - cy) ** 2 <= radius ** 2) image[x + pixels * y] = value;
      }
  });
  return image;
}

const REGION_COLOUR = "#22d3ee";
const DIPOLE_COLOUR = "#4ade80";

/** The outline of the region's shadow on the page, or its peaks if they are scattered. */
export function regionOutline(region: Region, view: View): Markup {
  const { centre, axes, radii, peaks } = region;
  if (isScattered(region)) {
    const dots = peaks.map((peak) => view.project(peak));
    return markup`${dots.map(([x, y]) => markup`<circle cx="${x}" cy="${y}" r="1.1" fill="${REGION_COLOUR}" opacity="0.6"/>`)}`;
  }
  const spokes = axes.map((axis, k) => scale(applyMatrix(view.basis, axis), radii[k] * view.zoom));
  const [[a, b], [, d]] = matrixOf((i, j) => spokes.reduce((sum, spoke) => sum + spoke[i] * spoke[j], 0));
  const [x, y] = view.project(centre);
  const [p, q] = [Math.sqrt(a), b / Math.sqrt(a)];
  const r = Math.sqrt(Math.max(0, d - q * q));
  const points = Array.from({ length: 49 }, (_, i) => {
    const [c, s] = [Math.cos((i * Math.PI) / 24), Math.sin((i * Math.PI) / 24)];
    return [x + p * c, y - q * c - r * s];
  });
  return markup`${polyline(points, "#000", 2)}${polyline(points, REGION_COLOUR, 1.2)}`;
}

export function peakCross(position: Vec3, view: View): Content {
  const [x, y] = view.project(position);
  const arms = [
    [
      [x - 5, y],
      [x + 5, y],
    ],
    [
      [x, y - 5],
      [x, y + 5],
    ],
  ];
  return [arms.map((arm) => polyline(arm, "#fff", 2.6)), arms.map((arm) => polyline(arm, "#000", 1.2))];
}

/** A dot, with a tail 18 mm long towards the positive pole. */
export function dipoleMark({ position, orientation }: { position: Vec3; orientation: Vec3 }, view: View): Content {
  const ends = [view.project(position), view.project(addScaled(position, orientation, 0.018))];
  const dot = markup`<circle cx="${ends[0][0]}" cy="${ends[0][1]}" r="2.6" fill="${DIPOLE_COLOUR}" stroke="#000" stroke-width="0.6"/>`;
  return [polyline(ends, "#000", 2.4), polyline(ends, DIPOLE_COLOUR, 1.4), dot];
}
