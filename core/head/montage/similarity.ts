import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { applyAffine, type Affine } from "../../geometry/affine.js";
import { meanPoint } from "../../geometry/bounds.js";
import { applyMatrix, determinant, matrixOf } from "../../geometry/matrix3.js";
import { distance, dot, subtract, type Vec3 } from "../../geometry/vector.js";

/** A point, and where it should go. */
export interface PointPair {
  readonly from: Vec3;
  readonly to: Vec3;
}

/**
 * The least-squares rotation and shift, with one scale factor or a reflection if asked (Umeyama, IEEE Trans. Pattern
 * Anal. Mach. Intell. 13, 1991). `factor` is the ratio of the two sizes, whether or not it was applied.
 */
export function fitSimilarity(
  pairs: readonly PointPair[],
  options: { scaled: boolean; mirrored: boolean },
): Affine & { factor: number } {
  const fromMean = meanPoint(pairs.flatMap(({ from }) => from));
  const toMean = meanPoint(pairs.flatMap(({ to }) => to));
  const centred = pairs.map(({ from, to }) => ({ from: subtract(from, fromMean), to: subtract(to, toMean) }));
  const sum = (term: (pair: PointPair) => number): number => centred.reduce((total, pair) => total + term(pair), 0);
  const covariance = matrixOf((i, j) => sum(({ from, to }) => to[i] * from[j]));
  const svd = new SingularValueDecomposition(new Matrix(covariance.map((row) => [...row])));
  const [u, v] = [svd.leftSingularVectors, svd.rightSingularVectors].map((m) => matrixOf((i, j) => m.get(i, j)));
  const last = Math.sign(determinant(u) * determinant(v)) * (options.mirrored ? -1 : 1);
  const factor = Math.sqrt(sum(({ to }) => dot(to, to)) / sum(({ from }) => dot(from, from)));
  const applied = options.scaled ? factor : 1;
  const linear = matrixOf((i, j) => applied * (u[i][0] * v[j][0] + u[i][1] * v[j][1] + last * u[i][2] * v[j][2]));
  return { linear, shift: subtract(toMean, applyMatrix(linear, fromMean)), factor };
}

export function missesOf(pairs: readonly PointPair[], affine: Affine): number[] {
  return pairs.map(({ from, to }) => distance(applyAffine(affine, from), to));
}
