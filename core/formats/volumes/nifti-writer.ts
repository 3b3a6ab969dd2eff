import { NIFTI1 } from "nifti-reader-js";
import { voxelSize, type Volume } from "../../model/volume.js";
import { concatenate } from "../binary/bytes.js";

const DATA_OFFSET = 352;

/** A single-file NIfTI-1 image in mm, with an sform: bytes if every value is one, else float32. */
export function writeNifti(volume: Volume): Uint8Array {
  const { size, frames, values, toWorld } = volume;
  const data = values.every((value) => value === (value & 255)) ? new Uint8Array(values) : values;
  const header = Object.assign(new NIFTI1(), {
    littleEndian: true,
    magic: "n+1",
    dims: [frames > 1 ? 4 : 3, ...size, frames, 1, 1, 1],
    pixDims: [1, ...voxelSize(volume).map((metres) => 1e3 * metres), 1, 1, 1, 1],
    datatypeCode: data instanceof Uint8Array ? NIFTI1.TYPE_UINT8 : NIFTI1.TYPE_FLOAT32,
    numBitsPerVoxel: 8 * data.BYTES_PER_ELEMENT,
    vox_offset: DATA_OFFSET,
    xyzt_units: NIFTI1.UNITS_MM,
    sform_code: NIFTI1.XFORM_ALIGNED_ANAT,
    affine: toWorld.linear.map((row, i) => [...row, toWorld.shift[i]].map((metres) => 1e3 * metres)),
  });
  return concatenate([
    new Uint8Array(header.toArrayBuffer()),
    new Uint8Array(data.buffer, data.byteOffset, data.byteLength),
  ]);
}
