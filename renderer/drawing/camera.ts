// Parallel views of the head, for the 3-D scene and the slices alike.
import { bounds } from "../../core/geometry/bounds.js";
import { applyMatrix, multiply, type Matrix3 } from "../../core/geometry/matrix3.js";
import { add, addScaled, cross, dot, scale, subtract, type Vec3 } from "../../core/geometry/vector.js";
import type { HeadAxes } from "../../core/localize/places/axes.js";
import { listed } from "../../core/words.js";
import { write, type Pen, type Point, type Size } from "./canvas.js";

/** Where the eye is, in degrees: round from the front towards the patient's left, and up. */
export interface Orbit {
  readonly azimuth: number;
  readonly elevation: number;
  readonly zoom: number;
}

export const SIDES = {
  Left: { azimuth: 90, elevation: 0, zoom: 1 },
  Right: { azimuth: -90, elevation: 0, zoom: 1 },
  Front: { azimuth: 0, elevation: 0, zoom: 1 },
  Back: { azimuth: 180, elevation: 0, zoom: 1 },
  Top: { azimuth: 180, elevation: 90, zoom: 1 },
  Bottom: { azimuth: 0, elevation: -90, zoom: 1 },
} as const satisfies Record<string, Orbit>;

export const OBLIQUE: Orbit = { azimuth: 60, elevation: 15, zoom: 0.88 };

/** The side from which a place in a brain is seen best. */
export function facing(place: Vec3, axes: HeadAxes, brain: Extent): Orbit {
  const [right, front, top] = applyMatrix(axes.rows, subtract(place, brain.centre));
  const [sideways, lengthways, upright] = [Math.abs(right) / 0.8, Math.abs(front) / 1.2, Math.abs(top)];
  if (sideways >= Math.max(lengthways, upright)) return right < 0 ? SIDES.Left : SIDES.Right;
  if (upright >= lengthways) return top < 0 ? SIDES.Bottom : SIDES.Top;
  return front < 0 ? SIDES.Back : SIDES.Front;
}

/** What a view is fitted to, in metres. */
export interface Extent {
  readonly centre: Vec3;
  readonly radius: number;
}

export function extentOf(pointSets: readonly Float64Array[]): Extent {
  const corners = pointSets
    .filter(({ length }) => length > 0)
    .flatMap((points) => Object.values(bounds(points)).flat());
  if (corners.length === 0) return { centre: [0, 0, 0], radius: 0.1 };
  const { low, high } = bounds(corners);
  return { centre: scale(add(low, high), 0.5), radius: Math.max(...subtract(high, low)) / 2 || 0.1 };
}

export interface Camera extends Extent, Size {
  /** Unit vectors in the head's frame: to the right on the screen, up it, and out of it. */
  readonly basis: Matrix3;
  readonly pixelsPerMetre: number;
  project(point: Vec3): Point;
  /** The point that falls on a pixel, in the plane through another. */
  unproject(pixel: Point, through: Vec3): Vec3;
}

const MARGIN = 1.12;

export function makeCamera({ azimuth, elevation, zoom }: Orbit, axes: HeadAxes, extent: Extent, size: Size): Camera {
  const [a, e] = [azimuth, elevation].map((degrees) => (degrees * Math.PI) / 180);
  const out: Vec3 = [-Math.sin(a) * Math.cos(e), Math.cos(a) * Math.cos(e), Math.sin(e)];
  const across: Vec3 = [-Math.cos(a), -Math.sin(a), 0];
  const basis = multiply([across, cross(out, across), out], axes.rows);
  const { centre, radius } = extent;
  const pixelsPerMetre = (zoom * Math.min(size.width, size.height)) / (2 * MARGIN * radius);
  return {
    ...extent,
    ...size,
    basis,
    pixelsPerMetre,
    project(point) {
      const [x, y] = applyMatrix(basis, subtract(point, centre));
      return [size.width / 2 + pixelsPerMetre * x, size.height / 2 - pixelsPerMetre * y];
    },
    unproject([x, y], through) {
      const inPlane = addScaled(centre, basis[2], dot(subtract(through, centre), basis[2]));
      const along = addScaled(inPlane, basis[0], (x - size.width / 2) / pixelsPerMetre);
      return addScaled(along, basis[1], (size.height / 2 - y) / pixelsPerMetre);
    },
  };
}

/** The patient's side that a direction points to most, or the axis where nothing says which side is left. */
function sideLetter(direction: Vec3, { rows, known }: HeadAxes): string {
  const own = applyMatrix(rows, direction);
  const sizes = own.map(Math.abs);
  const axis = sizes.indexOf(Math.max(...sizes));
  return known ? ["LR", "PA", "IS"][axis][Number(own[axis] > 0)] : `${own[axis] > 0 ? "+" : "−"}${"xyz"[axis]}`;
}

/** "seen from the left", or "seen from the left and the front". A side view has no L or R to say which side it is. */
export function viewpointInWords({ basis: [, , toEye] }: Camera, { rows, known }: HeadAxes): string {
  if (!known) return "left and right are not known";
  const names = [
    ["the left", "the right"],
    ["behind", "the front"],
    ["below", "above"],
  ];
  const sides = applyMatrix(rows, toEye).flatMap((part, axis) =>
    Math.abs(part) > 0.52 ? names[axis][Number(part > 0)] : [],
  );
  return `seen from ${listed(sides)}`;
}

export function drawCaption(pen: Pen, text: string, row = 0): void {
  write(pen, text, [8, 14 + 17 * row], { align: "left", colour: "#d5dce6", size: 12, halo: true });
}

export function drawSideLetters(pen: Pen, { basis: [across], width, height }: Camera, axes: HeadAxes): void {
  const style = { colour: "#fff", bold: true, size: 13, halo: true };
  write(pen, sideLetter(scale(across, -1), axes), [7, height / 2], { ...style, align: "left" });
  write(pen, sideLetter(across, axes), [width - 7, height / 2], { ...style, align: "right" });
}
