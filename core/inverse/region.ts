import { applyMatrix, matrixOf, symmetricEigen, type Matrix3 } from "../geometry/matrix3.js";
import { addScaled, distance, norm, pointAt, subtract, type Vec3 } from "../geometry/vector.js";
import { mean } from "../math/rows.js";
import { evenSample, seededRandom } from "../math/sampling.js";
import { quantile } from "../math/statistics.js";
import type { Task } from "../task.js";
import { peakSources, restrictInverse, type Pattern } from "./estimate.js";
import { sourceCount } from "./gain.js";
import { typicalSpacing } from "../geometry/neighbours.js";
import type { Inverse } from "./operator.js";

/** An ellipsoid around an estimate that holds 95 % of the peaks of its variants. In metres. */
export interface Region {
  readonly centre: Vec3;
  /** Its three unit axes, and their half-lengths, the shortest first. */
  readonly axes: Matrix3;
  readonly radii: Vec3;
  /** 95 % of the peaks lie within this distance of the centre. */
  readonly reach: number;
  readonly peaks: readonly Vec3[];
}

const SHARE = 0.95;
/**
 * Peaks are looked for among the sources near the estimate and a sample of the others. If more than `STRAYS` of them
 * leave the near part, they are looked for again in the wider search.
 */
const SEARCHES = [
  { radius: 0.028, near: 6000, far: 1000 },
  { radius: 0.04, near: 10000, far: 20000 },
];
const STRAYS = 0.02;
const FINEST = 0.001;
const WIDEST = 0.06;

/** Where the peak of each pattern lies. */
export async function peakPlaces(
  inverse: Inverse,
  near: Vec3,
  patterns: readonly Pattern[],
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
    const sources = await peakSources(restrictInverse(inverse, chosen), patterns, task);
    peaks = sources.map((source) => pointAt(positions, chosen[source]));
    const strays = peaks.filter((peak) => distance(peak, near) > 0.8 * search.radius);
    if (chosen.length === count || strays.length <= STRAYS * peaks.length) break;
  }
  return peaks;
}

/** Peaks in heaps far apart make an ellipsoid that is mostly empty, and may be larger than the head. */
export function isScattered({ radii }: Region): boolean {
  return radii[2] > WIDEST;
}

/** 1 on the region's surface, and less inside it. */
export function regionDepth({ centre, axes, radii }: Omit<Region, "reach" | "peaks">, point: Vec3): number {
  const along = applyMatrix(axes, subtract(point, centre));
  return Math.hypot(along[0] / radii[0], along[1] / radii[1], along[2] / radii[2]);
}

/** The region around `centre` for these peaks. Each is spread over its source's cell, which it stands for. */
export function regionOf(centre: Vec3, peaks: readonly Vec3[], sources: Float64Array): Region {
  const random = seededRandom(3);
  const cell = Math.max(FINEST, typicalSpacing(sources));
  const jitter = (): Vec3 => [random.uniform() - 0.5, random.uniform() - 0.5, random.uniform() - 0.5];
  const points = peaks.map((peak) => addScaled(peak, jitter(), cell));
  const offsets = points.map((point) => subtract(point, centre));
  const reach = quantile(offsets.map(norm), SHARE);
  // The few peaks that stray far would otherwise set the shape.
  const inner = offsets.filter((offset) => norm(offset) <= reach);
  const { values, vectors: axes } = symmetricEigen(
    matrixOf((i, j) => mean(inner.map((offset) => offset[i] * offset[j]))),
  );
  const sizes = pointAt(values.map(Math.sqrt), 0);
  const factor = quantile(
    points.map((point) => regionDepth({ centre, axes, radii: sizes }, point)),
    SHARE,
  );
  return { centre, axes, radii: [factor * sizes[0], factor * sizes[1], factor * sizes[2]], reach, peaks };
}
