import { applyAffine, invertAffine } from "../geometry/affine.js";
import { bounds } from "../geometry/bounds.js";
import { IDENTITY, matrixOf, transpose } from "../geometry/matrix3.js";
import { typicalSpacing } from "../geometry/neighbours.js";
import { norm, pointAt, type Vec3 } from "../geometry/vector.js";
import type { SourceSpace } from "../model/sources.js";
import type { Volume } from "../model/volume.js";

/** How far from a source its value is shown, in metres. */
function reachOf({ positions, spacing }: SourceSpace): number {
  return Math.max(0.003, Math.min(0.012, 1.3 * (spacing ?? typicalSpacing(positions))));
}

/** Franke and Little's weights: exact at each source, and never beyond the range of the values. */
function weightAt(squared: number, reach: number): number {
  const distance = Math.sqrt(squared);
  return (reach - distance) ** 2 / (distance + 1e-9);
}

/** A grid of cubes of this side, in metres, that holds the sources with a centimetre to spare. */
export function gridAround({ positions }: SourceSpace, voxel: number): Pick<Volume, "size" | "toWorld"> {
  const { low, high } = bounds(positions);
  const spare = Math.ceil(0.01 / voxel);
  const first = low.map((start) => voxel * (Math.floor(start / voxel) - spare));
  const size = high.map((end, axis) => Math.ceil((end - first[axis]) / voxel) + spare + 1);
  return {
    size: pointAt(size, 0),
    toWorld: { linear: matrixOf((i, j) => voxel * IDENTITY[i][j]), shift: pointAt(first, 0) },
  };
}

/** A map of the sources on a grid of voxels, or on a slice one voxel thick. 0 where no source is near. */
export function mapOnGrid(
  sources: SourceSpace,
  map: Float64Array,
  { size, toWorld }: Pick<Volume, "size" | "toWorld">,
): Float32Array {
  const reach = reachOf(sources);
  const toVoxel = invertAffine(toWorld);
  const [u, v, w] = transpose(toWorld.linear);
  const spans = toVoxel.linear.map((row) => reach * norm(row));
  const [sums, totals] = [0, 1].map(() => new Float32Array(size[0] * size[1] * size[2]));
  map.forEach((value, source) => {
    const [x, y, z] = applyAffine(toVoxel, pointAt(sources.positions, source));
    const [i0, j0, k0] = [x, y, z].map((at, axis) => Math.max(0, Math.ceil(at - spans[axis])));
    const [i1, j1, k1] = [x, y, z].map((at, axis) => Math.min(size[axis] - 1, Math.floor(at + spans[axis])));
    for (let k = k0; k <= k1; k++) {
      for (let j = j0; j <= j1; j++) {
        for (let i = i0; i <= i1; i++) {
          let squared = 0;
          for (let a = 0; a < 3; a++) squared += (u[a] * (i - x) + v[a] * (j - y) + w[a] * (k - z)) ** 2;
          if (squared >= reach * reach) continue;
          const weight = weightAt(squared, reach);
          sums[i + size[0] * (j + size[1] * k)] += weight * value;
          totals[i + size[0] * (j + size[1] * k)] += weight;
        }
      }
    }
  });
  for (let i = 0; i < sums.length; i++) if (totals[i] > 0) sums[i] /= totals[i];
  return sums;
}

/** Gives a map's value at a point, from the sources within `reach` of it, or undefined if there is none. */
function interpolator(positions: Float64Array, map: Float64Array, reach: number): (point: Vec3) => number | undefined {
  const cellOf = (from: ArrayLike<number>, at: number, offset = 13): number => {
    const along = (axis: number): number =>
      (Math.floor(from[at + axis] / reach) + (((offset / 3 ** axis) | 0) % 3)) & 1023;
    return (along(0) << 20) | (along(1) << 10) | along(2);
  };
  const cells = new Map<number, number[]>();
  for (let at = 0; at < positions.length; at += 3)
    if (!cells.get(cellOf(positions, at))?.push(at)) cells.set(cellOf(positions, at), [at]);
  return (point) => {
    const [x, y, z] = point;
    let [sum, total] = [0, 0];
    for (let offset = 0; offset < 27; offset++) {
      for (const at of cells.get(cellOf(point, 0, offset)) ?? []) {
        const squared = (positions[at] - x) ** 2 + (positions[at + 1] - y) ** 2 + (positions[at + 2] - z) ** 2;
        if (squared >= reach * reach) continue;
        sum += weightAt(squared, reach) * map[at / 3];
        total += weightAt(squared, reach);
      }
    }
    return total > 0 ? sum / total : undefined;
  };
}

/** A map of the sources at other points, such as a cortex's vertices. 0 where no source is near. */
export function mapOnPoints(sources: SourceSpace, map: Float64Array, points: Float64Array): Float64Array {
  const { positions } = sources;
  if (points === positions) return map;
  // A grid keeps clear of the skull, so the crowns of the gyri may lie beyond the usual reach.
  const [near, far] = [1, 2].map((factor) => interpolator(positions, map, factor * reachOf(sources)));
  return new Float64Array(points.length / 3).map((_, i) => near(pointAt(points, i)) ?? far(pointAt(points, i)) ?? 0);
}
