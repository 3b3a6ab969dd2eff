import { NIFTI1, NIFTI2 } from "nifti-reader-js";
import { InputError } from "../../errors.js";
import { applyAffine, type Affine } from "../../geometry/affine.js";
import { determinant, matrixOf } from "../../geometry/matrix3.js";
import { distance, type Vec3 } from "../../geometry/vector.js";
import type { Task } from "../../task.js";
import type { NumberType } from "../binary/bytes.js";
import { damaged } from "../messages.js";
import { niftiHeaderLength, numberAt } from "./nifti-signature.js";
import { checkedAffine, readVoxels, unorientedWarning, type VolumeFile } from "./voxels.js";

type Header = NIFTI1 | NIFTI2;

const TYPES: Readonly<Record<number, NumberType>> = {
  2: "u1",
  4: "i2",
  8: "i4",
  16: "f4",
  64: "f8",
  256: "i1",
  512: "u2",
  768: "u4",
  1024: "i8",
  1280: "u8",
};
/** By the low three bits of xyzt_units. Most files leave them 0 and mean millimetres. */
const METRES_PER_UNIT: Readonly<Record<number, number>> = { 1: 1, 3: 1e-6 };

function readHeader(bytes: Uint8Array, path: string): Header {
  const length = niftiHeaderLength(bytes);
  if (length === undefined) throw damaged(path, "This is no NIfTI or Analyze header.");
  const header = length === NIFTI1.MAGIC_COOKIE ? new NIFTI1() : new NIFTI2();
  // The header alone: the library would otherwise walk extensions that we do not need, and that may be damaged.
  header.readHeader(bytes.slice(0, length).buffer);
  if (header instanceof NIFTI2) {
    // The library misreads big-endian 64-bit integers.
    const integer = (at: number): number => numberAt(bytes, at, "i8", header.littleEndian);
    header.dims = header.dims.map((_, axis) => integer(16 + 8 * axis));
    header.vox_offset = integer(168);
  }
  return header;
}

function affineOf(rows: number[][]): Affine {
  return { linear: matrixOf((i, j) => rows[i][j]), shift: [rows[0][3], rows[1][3], rows[2][3]] };
}

/** The library's `affine` is the qform whenever that has the higher code; NIfTI's other readers prefer the sform. */
function sformOf(header: Header, bytes: Uint8Array): Affine {
  if (header instanceof NIFTI2) return affineOf(header.affine);
  const entry = (at: number): number => numberAt(bytes, 280 + 4 * at, "f4", header.littleEndian);
  return affineOf([0, 4, 8].map((row) => [0, 1, 2, 3].map((column) => entry(row + column))));
}

function worldAffine(header: Header, bytes: Uint8Array, size: Vec3, path: string, task: Task): Affine {
  const isNifti = /^n[+i][12]/.test(header.magic);
  const qform = isNifti && header.qform_code > 0 ? affineOf(header.getQformMat()) : undefined;
  const sform = isNifti && header.sform_code > 0 ? sformOf(header, bytes) : undefined;
  if (qform && sform) {
    const corners: Vec3[] = [[0, 0, 0], size];
    if (determinant(qform.linear) * determinant(sform.linear) < 0)
      task.warn(`${path}: its qform is a mirror image of its sform, which is used. Check left and right.`);
    else if (corners.some((at) => distance(applyAffine(qform, at), applyAffine(sform, at)) > 0.5))
      task.note(`${path}: its qform and sform differ. The sform is used.`);
  }
  const stated = sform ?? qform;
  if (stated) return stated;
  task.warn(unorientedWarning(path, "Analyze's axes: to the left, the front and the top"));
  const steps = [-1, 1, 1].map((sign, axis) => sign * Math.abs(header.pixDims[axis + 1]));
  return affineOf(steps.map((step, i) => [...steps.map((_, j) => (i === j ? step : 0)), (-step * (size[i] - 1)) / 2]));
}

/** NIfTI-1, NIfTI-2 or Analyze 7.5. `image` is the .img file of a pair. Axes past the third become frames. */
export function readNifti(bytes: Uint8Array, image: Uint8Array | undefined, path: string, task: Task): VolumeFile {
  const header = readHeader(bytes, path);
  const { dims, littleEndian, datatypeCode } = header;
  if (dims[0] < 1 || dims[0] > 7) throw damaged(path, `The header is damaged: it gives ${dims[0]} axes.`);
  const type = TYPES[datatypeCode];
  if (type === undefined) {
    const cause = `Its voxels have NIfTI type ${datatypeCode}, which is colour, complex or unknown.`;
    throw new InputError({ file: path, cause, remedy: "Save the image with one real number for each voxel." });
  }
  const shape = dims.slice(1, 1 + dims[0]);
  const size: Vec3 = [shape[0], shape[1] ?? 1, shape[2] ?? 1];
  const offset = image ? header.vox_offset : Math.max(header.vox_offset, header instanceof NIFTI1 ? 352 : 544);
  const isScaled = Number.isFinite(header.scl_slope) && header.scl_slope !== 0;
  const [slope, intercept] = isScaled ? [header.scl_slope, header.scl_inter || 0] : [1, 0];
  const values = readVoxels(image ?? bytes, { offset, shape, type, littleEndian, slope, intercept }, path);
  const unit = METRES_PER_UNIT[header.xyzt_units & 7] ?? 1e-3;
  const toWorld = checkedAffine(worldAffine(header, bytes, size, path, task), unit, path);
  return { size, frames: values.length / (size[0] * size[1] * size[2]), values, toWorld, intent: header.intent_code };
}
