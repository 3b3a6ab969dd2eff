import { advise, by } from "../advice.js";
import { compose, type Affine } from "../geometry/affine.js";
import {
  determinant,
  IDENTITY,
  mapEigenvalues,
  matrixOf,
  multiply,
  transpose,
  type Matrix3,
} from "../geometry/matrix3.js";
import type { Vec3 } from "../geometry/vector.js";
import { isWithin } from "./sampler.js";
import type { Volume } from "./volume.js";

/** Where entry (i, j) of a symmetric matrix stands among its six values: xx yy zz xy xz yz. */
export const ENTRY = [
  [0, 3, 4],
  [3, 1, 5],
  [4, 5, 2],
] as const;

/** A diffusion tensor in each voxel. */
export interface TensorField extends Pick<Volume, "size" | "toWorld"> {
  /** Six for each voxel in turn, in the file's unit. All are 0 where there is no measurement. */
  readonly values: Float32Array;
  /** Turns a vector from the axes of `values` to the world's. */
  readonly axes: Matrix3;
  /** Made from FA and a direction alone, so that only the tensors' shapes mean anything. */
  readonly isShapeOnly?: boolean;
}

/** Whose convention a file follows, for the order of a tensor's values and for the axes of any direction. */
export type Convention = "fsl" | "mrtrix" | "nifti";

/** The rotation or reflection that is nearest to a matrix. */
function orthogonalPart(m: Matrix3): Matrix3 {
  return multiply(
    m,
    mapEigenvalues(multiply(transpose(m), m), (value) => value ** -0.5),
  );
}

/** MRtrix uses the world's axes and NIfTI the voxels'. So does FSL, but it reverses the first if they are right-handed. */
export function axesOf(convention: Convention, { linear }: Affine): Matrix3 {
  if (convention === "mrtrix") return IDENTITY;
  const flips = convention === "fsl" && determinant(linear) > 0;
  const rotation = orthogonalPart(linear);
  return matrixOf((i, j) => (flips && j === 0 ? -1 : 1) * rotation[i][j]);
}

/** Tensors turn with the tissue, and are not stretched with it (Alexander et al., IEEE Trans. Med. Imaging 20, 2001). */
export function transformField(field: TensorField, transform: Affine): TensorField {
  return {
    ...field,
    toWorld: compose(transform, field.toWorld),
    axes: multiply(orthogonalPart(transform.linear), field.axes),
  };
}

/** The remedy for an image that does not fit the head. */
export const GIVE_TRANSFORM = advise`If it is in another frame than the head, give the transform from its frame to the head's${by("head.diffusion.transform")}.`;

export function indicesOf({ size }: Pick<TensorField, "size">, voxel: number): Vec3 {
  return [voxel % size[0], Math.floor(voxel / size[0]) % size[1], Math.floor(voxel / (size[0] * size[1]))];
}

/** −1 beyond the image. */
export function voxelAt({ size }: TensorField, i: number, j: number, k: number): number {
  return isWithin(size, i, j, k) ? i + size[0] * (j + size[1] * k) : -1;
}

/** In the world's axes. */
export function tensorAt({ values, axes }: TensorField, voxel: number): Matrix3 {
  return multiply(
    multiply(
      axes,
      matrixOf((i, j) => values[6 * voxel + ENTRY[i][j]]),
    ),
    transpose(axes),
  );
}

export function meanDiffusivity({ values }: Pick<TensorField, "values">, voxel: number): number {
  return (values[6 * voxel] + values[6 * voxel + 1] + values[6 * voxel + 2]) / 3;
}

export function isMeasured({ values }: Pick<TensorField, "values">, voxel: number): boolean {
  for (let at = 6 * voxel; at < 6 * voxel + 6; at++) if (values[at] !== 0) return true;
  return false;
}

/** 0 where there is no measurement, or no diffusion. */
export function fractionalAnisotropy(field: TensorField, voxel: number): number {
  const mean = meanDiffusivity(field, voxel);
  if (!(mean > 0)) return 0;
  let squares = 0;
  for (let k = 0; k < 6; k++) squares += (k < 3 ? 1 : 2) * field.values[6 * voxel + k] ** 2;
  return Math.sqrt(Math.max(0, 1.5 * (1 - (3 * mean * mean) / squares)));
}

/** At most about `count` of the measured voxels, spread over the image. */
export function someMeasured(field: Pick<TensorField, "values">, count: number): number[] {
  const voxels = field.values.length / 6;
  let measured = 0;
  for (let voxel = 0; voxel < voxels; voxel++) if (isMeasured(field, voxel)) measured++;
  const [stride, chosen] = [Math.ceil(measured / count), [] as number[]];
  for (let voxel = 0, seen = 0; voxel < voxels; voxel++)
    if (isMeasured(field, voxel) && seen++ % stride === 0) chosen.push(voxel);
  return chosen;
}

export interface Gradient {
  /** In s/mm². */
  readonly b: number;
  readonly direction: Vec3;
}
