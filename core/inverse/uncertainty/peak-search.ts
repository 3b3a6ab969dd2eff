// The peaks of many topographies at once, such as the replicates of one observation.
import { pickPoints } from "../../geometry/bounds.js";
import { applyMatrix, matrixOf, symmetricEigen } from "../../geometry/matrix3.js";
import { nearestPoints } from "../../geometry/neighbours.js";
import { addScaled, distance, norm, pointAt, scale, subtract, type Vec3 } from "../../geometry/vector.js";
import { argMax, gram, product, pseudoInverse, times, transposed } from "../../math/rows.js";
import { evenSample, seededRandom } from "../../math/sampling.js";
import { sourceCount } from "../../model/sources.js";
import type { Task } from "../../task.js";
import type { Inverse, Topography } from "../method.js";

/**
 * Peaks are looked for among the sources near the estimate and a sample of the others. If more than `STRAYS` of them
 * leave the near part, they are looked for again in the wider search.
 */
const SEARCHES = [
  { radius: 0.028, near: 6000, far: 1000 },
  { radius: 0.04, near: 10000, far: 20000 },
];
const STRAYS = 0.02;
/** A source of a cubic grid, and all that touch it. */
const PATCH = 27;
/** In metres: sources farther apart than this stand each for itself. */
const WIDEST_CELL = 0.015;

interface Patch {
  /** In metres: the distance between its sources. */
  readonly cell: number;
  /** From the source to the summit of a map, or undefined if the map has none within a cell. */
  toSummit(map: Float64Array): Vec3 | undefined;
}

/** Fits c + g·x + ½ xᵀHx to a map around a source. Its summit is at −H⁻¹g. */
function patchAround(positions: Float64Array, source: number): Patch {
  const centre = pointAt(positions, source);
  const members = nearestPoints(positions, centre, PATCH);
  const cell = Math.min(WIDEST_CELL, members.at(2)?.distance ?? 0);
  if (members.length < PATCH || !(cell > 0)) return { cell, toSummit: () => undefined };
  const terms = transposed(
    members.map(({ index }) => {
      const [x, y, z] = scale(subtract(pointAt(positions, index), centre), 1 / cell);
      return Float64Array.of(x, y, z, (x * x) / 2, (y * y) / 2, (z * z) / 2, y * z, x * z, x * y, 1);
    }),
  );
  const fit = product(pseudoInverse(gram(terms)), terms);
  const toSummit = (map: Float64Array): Vec3 | undefined => {
    const coefficients = times(
      fit,
      Float64Array.from(members, ({ index }) => map[index] ** 2),
    );
    const { values, vectors } = symmetricEigen(matrixOf((i, j) => -coefficients[i === j ? 3 + i : 9 - i - j]));
    const slopes = applyMatrix(vectors, pointAt(coefficients, 0));
    const step = vectors.reduce<Vec3>((sum, axis, k) => addScaled(sum, axis, slopes[k] / values[k]), [0, 0, 0]);
    return values[0] > 0 && norm(step) < 1.5 ? scale(step, cell) : undefined;
  };
  return { cell, toSummit };
}

/** Each map's summit between the sources. Where it has none, a random point of its greatest source's cell. */
function summits(positions: Float64Array, maps: readonly Float64Array[]): Vec3[] {
  const random = seededRandom(3);
  const patches = new Map<number, Patch>();
  return maps.map((map) => {
    const source = argMax(map);
    const patch = patches.getOrInsertComputed(source, () => patchAround(positions, source));
    const inCell = (): number => patch.cell * (random.uniform() - 0.5);
    return addScaled(pointAt(positions, source), patch.toSummit(map) ?? [inCell(), inCell(), inCell()], 1);
  });
}

/** Where the peak of each topography lies. They are not rounded to the sources, which would widen their spread. */
export async function peakPlaces(
  inverse: Inverse,
  near: Vec3,
  topographies: readonly Topography[],
  task: Task,
): Promise<Vec3[]> {
  const count = sourceCount(inverse.gain);
  const { positions } = inverse.gain.sources;
  let peaks: Vec3[] = [];
  for (const search of SEARCHES) {
    const close = evenSample(count, count).filter(
      (source) => distance(pointAt(positions, source), near) < search.radius,
    );
    const chosen = [
      ...new Set([...evenSample(close.length, search.near).map((i) => close[i]), ...evenSample(count, search.far)]),
    ];
    chosen.sort((a, b) => a - b);
    peaks = summits(pickPoints(positions, chosen), await inverse.maps(topographies, task, chosen));
    const strays = peaks.filter((peak) => distance(peak, near) > 0.8 * search.radius);
    if (chosen.length === count || strays.length <= STRAYS * peaks.length) break;
  }
  return peaks;
}
