import { InputError } from "../../errors.js";
import type { Affine } from "../../geometry/affine.js";
import { determinant, matrixOf, transpose } from "../../geometry/matrix3.js";
import { norm, scale, type Vec3 } from "../../geometry/vector.js";
import type { Volume } from "../../model/volume.js";
import { ByteReader, sizeOf, type NumberType } from "../binary/bytes.js";
import { damaged } from "../messages.js";

export interface VolumeFile extends Volume {
  /** NIfTI's code for what the values mean (1005 is a symmetric matrix), or 0. */
  readonly intent: number;
}

export interface VoxelLayout {
  readonly offset: number;
  /** The length of each axis, the frames' included. */
  readonly shape: readonly number[];
  readonly type: NumberType;
  readonly littleEndian: boolean;
  readonly slope: number;
  readonly intercept: number;
}

/** 2 GiB as float32. */
export const MAX_VALUES = 2 ** 29;

export function readVoxels(bytes: Uint8Array, layout: VoxelLayout, path: string): Float32Array {
  const { offset, shape, type, slope, intercept } = layout;
  const count = shape.reduce((product, length) => product * length, 1);
  if (!shape.every((length) => length >= 1) || !Number.isInteger(offset) || offset < 0)
    throw damaged(path, `The header is damaged: it gives ${shape.join(" × ")} voxels from byte ${offset}.`);
  const width = sizeOf(type);
  if (offset + count * width > bytes.length) {
    const sizes = `${shape.join(" × ")} voxels need ${offset + count * width} bytes, and it has ${bytes.length}`;
    throw damaged(path, `The image is cut short: its ${sizes}.`);
  }
  if (count > MAX_VALUES)
    throw new InputError({ file: path, cause: `The image has over ${MAX_VALUES} values.`, remedy: "Crop it." });
  const reader = new ByteReader(bytes, path, layout.littleEndian);
  reader.skip(offset);
  const values = new Float32Array(count);
  for (let i = 0; i < count; i++) values[i] = slope * reader.number(type) + intercept;
  return values;
}

/** A header's voxel-to-world map, in metres. Refuses one that flattens space. */
export function checkedAffine({ linear, shift }: Affine, metresPerUnit: number, path: string): Affine {
  const box = transpose(linear).reduce((product, axis: Vec3) => product * norm(axis), 1);
  if (!(Math.abs(determinant(linear)) > 1e-3 * box) || !shift.every(Number.isFinite))
    throw damaged(path, "The header's voxel sizes or axes are zero, parallel or not numbers.");
  return { linear: matrixOf((i, j) => linear[i][j] * metresPerUnit), shift: scale(shift, metresPerUnit) };
}

export function unorientedWarning(path: string, assumption: string): string {
  return (
    `${path} does not say how its voxels lie in the head, so left and right may be exchanged. ` +
    `It is read with ${assumption}. Convert the scanner's DICOM files again to be sure.`
  );
}
