import { dot, pointAt, type Vec3 } from "./vector.js";

export function bounds(points: ArrayLike<number>): { low: Vec3; high: Vec3 } {
  const low: [number, number, number] = [Infinity, Infinity, Infinity];
  const high: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  for (let i = 0; i < points.length; i++) {
    low[i % 3] = Math.min(low[i % 3], points[i]);
    high[i % 3] = Math.max(high[i % 3], points[i]);
  }
  return { low, high };
}

/** The longest side of the points' bounding box. */
export function extent(points: ArrayLike<number>): number {
  const { low, high } = bounds(points);
  return Math.max(high[0] - low[0], high[1] - low[1], high[2] - low[2]);
}

export function meanPoint(points: ArrayLike<number>): Vec3 {
  const mean: [number, number, number] = [0, 0, 0];
  for (let i = 0; i < points.length; i++) mean[i % 3] += (3 * points[i]) / points.length;
  return mean;
}

/** The points with the given numbers, in that order. Each has `width` values. */
export function pickPoints(points: ArrayLike<number>, indices: ArrayLike<number>, width = 3): Float64Array {
  const picked = new Float64Array(width * indices.length);
  for (let k = 0; k < indices.length; k++)
    for (let i = 0; i < width; i++) picked[k * width + i] = points[indices[k] * width + i];
  return picked;
}

/** The least and the greatest coordinate of some points along a direction. */
export function spanAlong(points: Float64Array, direction: Vec3): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < points.length / 3; i++) {
    const along = dot(pointAt(points, i), direction);
    [low, high] = [Math.min(low, along), Math.max(high, along)];
  }
  return [low, high];
}
