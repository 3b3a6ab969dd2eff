import { applyMatrix, matrixOf, symmetricEigen, type Matrix3 } from "../../geometry/matrix3.js";
import { addScaled, norm, pointAt, subtract, type Vec3 } from "../../geometry/vector.js";
import { mean } from "../../math/rows.js";
import { normals, seededRandom } from "../../math/sampling.js";
import { quantile } from "../../math/statistics.js";

/** An ellipsoid around an estimate that holds 95 % of the peaks of its replicates. In metres. */
export interface Region {
  readonly centre: Vec3;
  /** Its three unit axes, and their half-lengths, the shortest first. */
  readonly axes: Matrix3;
  readonly radii: Vec3;
  /** 95 % of the peaks lie within this distance of the centre. */
  readonly radius95: number;
  readonly peaks: readonly Vec3[];
}

const SHARE = 0.95;
/** In metres, a standard deviation: about what the head's mesh, and interpolating between sources, move a peak by. */
const NUMERICAL_ERROR = 0.0005;
const WIDEST = 0.06;

/** Peaks in heaps far apart make an ellipsoid that is mostly empty, and may be larger than the head. */
export function isScattered({ radii }: Region): boolean {
  return radii[2] > WIDEST;
}

/** 1 on the region's surface, and less inside it. */
export function regionDepth({ centre, axes, radii }: Omit<Region, "radius95" | "peaks">, point: Vec3): number {
  const along = applyMatrix(axes, subtract(point, centre));
  return Math.hypot(along[0] / radii[0], along[1] / radii[1], along[2] / radii[2]);
}

/** The region around `centre` for these peaks. */
export function regionOf(centre: Vec3, peaks: readonly Vec3[]): Region {
  const random = seededRandom(4);
  const points = peaks.map((peak) => addScaled(peak, pointAt(normals(random, 3), 0), NUMERICAL_ERROR));
  const offsets = points.map((point) => subtract(point, centre));
  const radius95 = quantile(offsets.map(norm), SHARE);
  // The few peaks that stray far would otherwise set the shape.
  const inner = offsets.filter((offset) => norm(offset) <= radius95);
  const { values, vectors: axes } = symmetricEigen(
    matrixOf((i, j) => mean(inner.map((offset) => offset[i] * offset[j]))),
  );
  const sizes = pointAt(values.map(Math.sqrt), 0);
  const factor = quantile(
    points.map((point) => regionDepth({ centre, axes, radii: sizes }, point)),
    SHARE,
  );
  return { centre, axes, radii: [factor * sizes[0], factor * sizes[1], factor * sizes[2]], radius95, peaks };
}
