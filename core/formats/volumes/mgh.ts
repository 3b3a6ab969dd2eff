import { applyMatrix, matrixOf } from "../../geometry/matrix3.js";
import { scale, subtract, type Vec3 } from "../../geometry/vector.js";
import type { Task } from "../../task.js";
import { ByteReader, type NumberType } from "../binary/bytes.js";
import { damaged } from "../messages.js";
import { checkedAffine, readVoxels, unorientedWarning, type VolumeFile } from "./voxels.js";

const HEADER_BYTES = 284;
const TYPES: Readonly<Record<number, NumberType>> = { 0: "u1", 1: "i4", 3: "f4", 4: "i2", 10: "u2" };
/** What FreeSurfer assumes when a file has none: voxel sizes, the directions of the three axes, and the centre. */
const DEFAULT_GEOMETRY = [1, 1, 1, -1, 0, 0, 0, 0, -1, 0, 1, 0, 0, 0, 0];

export function isMgh(bytes: Uint8Array): boolean {
  return bytes.length >= HEADER_BYTES && bytes.subarray(0, 4).join() === "0,0,0,1";
}

/** FreeSurfer's volume, in scanner RAS. */
export function readMgh(bytes: Uint8Array, path: string, task: Task): VolumeFile {
  const header = new ByteReader(bytes, path, false);
  const [, ...shape] = header.numbers("i4", 5);
  const [typeCode] = header.numbers("i4", 2);
  const type = TYPES[typeCode];
  if (type === undefined) throw damaged(path, `The header gives an unknown voxel type, ${typeCode}.`);
  const layout = { offset: HEADER_BYTES, shape, type, littleEndian: false, slope: 1, intercept: 0 };
  const values = readVoxels(bytes, layout, path);
  const isOriented = header.number("i2") > 0;
  if (!isOriented) task.warn(unorientedWarning(path, "FreeSurfer's default axes and 1 mm voxels"));
  const geometry = isOriented ? header.numbers("f4", 15) : DEFAULT_GEOMETRY;
  const size: Vec3 = [shape[0], shape[1], shape[2]];
  const linear = matrixOf((i, axis) => geometry[axis] * geometry[3 + 3 * axis + i]);
  const shift = subtract([geometry[12], geometry[13], geometry[14]], applyMatrix(linear, scale(size, 0.5)));
  return { size, frames: shape[3], values, toWorld: checkedAffine({ linear, shift }, 1e-3, path), intent: 0 };
}
