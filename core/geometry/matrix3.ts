import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { cross, dot, scale, type Vec3 } from "./vector.js";

/** Three rows. */
export type Matrix3 = readonly [Vec3, Vec3, Vec3];

export const IDENTITY: Matrix3 = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

export function matrixOf(entry: (row: number, column: number) => number): Matrix3 {
  const row = (i: number): Vec3 => [entry(i, 0), entry(i, 1), entry(i, 2)];
  return [row(0), row(1), row(2)];
}

/** A right-handed turn about x, y or z, which are 0, 1 and 2. */
export function turnAbout(axis: number, degrees: number): Matrix3 {
  const [cos, sin] = [Math.cos, Math.sin].map((of) => of((degrees * Math.PI) / 180));
  return matrixOf((i, j) =>
    i === axis || j === axis ? IDENTITY[i][j] : i === j ? cos : j === (i + 1) % 3 ? -sin : sin,
  );
}

export function applyMatrix(m: Matrix3, v: Vec3): Vec3 {
  return [dot(m[0], v), dot(m[1], v), dot(m[2], v)];
}

export function transpose(m: Matrix3): Matrix3 {
  return matrixOf((i, j) => m[j][i]);
}

export function multiply(a: Matrix3, b: Matrix3): Matrix3 {
  return matrixOf((i, j) => a[i][0] * b[0][j] + a[i][1] * b[1][j] + a[i][2] * b[2][j]);
}

export function determinant(m: Matrix3): number {
  return dot(m[0], cross(m[1], m[2]));
}

export function invert(m: Matrix3): Matrix3 {
  const factor = 1 / determinant(m);
  return transpose([
    scale(cross(m[1], m[2]), factor),
    scale(cross(m[2], m[0]), factor),
    scale(cross(m[0], m[1]), factor),
  ]);
}

/** Eigenvalues of a symmetric matrix, ascending, and a unit eigenvector for each. */
export function symmetricEigen(m: Matrix3): { values: Vec3; vectors: Matrix3 } {
  const { realEigenvalues: values, eigenvectorMatrix } = new EigenvalueDecomposition(
    new Matrix(m.map((row) => [...row])),
    {
      assumeSymmetric: true,
    },
  );
  return { values: [values[0], values[1], values[2]], vectors: matrixOf((i, j) => eigenvectorMatrix.get(j, i)) };
}

/** f(m) for a symmetric m: the same eigenvectors, with f applied to each eigenvalue. */
export function mapEigenvalues(m: Matrix3, f: (value: number) => number): Matrix3 {
  const { values, vectors } = symmetricEigen(m);
  return matrixOf((i, j) => values.reduce((sum, value, k) => sum + f(value) * vectors[k][i] * vectors[k][j], 0));
}
