import dicomParser, { type DataSet } from "dicom-parser";
import { InputError } from "../../../errors.js";
import type { Vec3 } from "../../../geometry/vector.js";
import { isNumberType } from "../../binary/bytes.js";
import { damaged } from "../../messages.js";
import { readVoxels } from "../voxels.js";
import { inStandardForm } from "./header.js";
import { decodeJpegFrame, JPEG_SYNTAXES } from "./jpeg.js";
import { SYNTAX } from "./signature.js";

/** What can be told of a file that is damaged or cut short, from as much of it as there is. */
export interface Fragment {
  readonly file: string;
  /** The UIDs of the series and of the image. */
  readonly seriesId?: string;
  readonly instance?: string;
  readonly description: string;
}

/** One image of a DICOM file, in the patient frame (LPS), in mm. */
export interface DicomSlice extends Fragment {
  /** The same for two images with one position and orientation. */
  readonly place: string;
  /** The same for all the images of one stack, as `seriesId` is. */
  readonly kind: string;
  readonly series: number;
  readonly modality: string;
  readonly columns: number;
  readonly rows: number;
  /** The centre of the first pixel, and the steps to the next column and to the next row. */
  readonly origin: Vec3;
  readonly across: Vec3;
  readonly down: Vec3;
  pixels(): Float32Array;
}

const TAG = {
  syntax: "x00020010",
  imageType: "x00080008",
  instance: "x00080018",
  modality: "x00080060",
  description: "x0008103e",
  echo: "x00180086",
  seriesId: "x0020000e",
  series: "x00200011",
  position: "x00200032",
  orientation: "x00200037",
  samples: "x00280002",
  frames: "x00280008",
  rows: "x00280010",
  columns: "x00280011",
  spacing: "x00280030",
  bits: "x00280100",
  signed: "x00280103",
  intercept: "x00281052",
  slope: "x00281053",
  sharedGroups: "x52009229",
  frameGroups: "x52009230",
  pixels: "x7fe00010",
};

/** Whether each uncompressed transfer syntax is little-endian. */
const PLAIN_SYNTAXES = new Map([
  [SYNTAX.implicit, true],
  [SYNTAX.explicit, true],
  [SYNTAX.bigEndian, false],
]);

function items(set: DataSet, tag: string): DataSet[] {
  return set.elements[tag]?.items?.flatMap((item) => item.dataSet ?? []) ?? [];
}

function framePixels(
  set: DataSet,
  frame: number,
  scaling: { slope: number; intercept: number },
  file: string,
): Float32Array {
  const syntax = set.string(TAG.syntax) ?? "";
  const bytesEach = (set.uint16(TAG.bits) ?? 0) / 8;
  const type = `${set.uint16(TAG.signed) ? "i" : "u"}${bytesEach}`;
  const isJpeg = JPEG_SYNTAXES.includes(syntax);
  const littleEndian = isJpeg || PLAIN_SYNTAXES.get(syntax);
  if (littleEndian === undefined || !isNumberType(type)) {
    const cause = `Its pixels are compressed or packed in a way that is not read (transfer syntax ${syntax}).`;
    throw new InputError({ file, cause, remedy: "Convert the folder to NIfTI with dcm2niix." });
  }
  const shape = [set.uint16(TAG.columns) ?? 0, set.uint16(TAG.rows) ?? 0];
  const pixels = set.elements[TAG.pixels];
  const offset = isJpeg ? 0 : frame * shape[0] * shape[1] * bytesEach;
  const stored = isJpeg
    ? decodeJpegFrame(set, pixels, frame, shape, file)
    : set.byteArray.subarray(pixels.dataOffset, pixels.dataOffset + pixels.length);
  return readVoxels(stored, { offset, shape, type, littleEndian, ...scaling }, file);
}

function fragmentOf(set: DataSet | undefined, file: string): Fragment {
  const text = (tag: string): string | undefined => {
    const element = set?.elements[tag];
    return element && element.dataOffset + element.length <= set.byteArray.length ? set.string(tag) : undefined;
  };
  return { file, seriesId: text(TAG.seriesId), instance: text(TAG.instance), description: text(TAG.description) ?? "" };
}

function frameSlice(set: DataSet, groups: DataSet[], frame: number, file: string): DicomSlice[] {
  // An enhanced file keeps a frame's geometry one level down in its own groups, or in those that all frames share.
  const places = [...groups.flatMap((group) => Object.keys(group.elements).flatMap((tag) => items(group, tag))), set];
  const numbers = (tag: string): number[] =>
    places
      .find((place) => place.string(tag))
      ?.string(tag)
      ?.split("\\")
      .map(Number) ?? [];
  const [position, cosines, spacing] = [TAG.position, TAG.orientation, TAG.spacing].map(numbers);
  if (position.length !== 3 || cosines.length !== 6 || spacing.length !== 2) return [];
  const [columns = 0, rows = 0] = [set.uint16(TAG.columns), set.uint16(TAG.rows)];
  const scaling = { slope: numbers(TAG.slope)[0] || 1, intercept: numbers(TAG.intercept)[0] || 0 };
  const along = (first: number, step: number): Vec3 => [
    step * cosines[first],
    step * cosines[first + 1],
    step * cosines[first + 2],
  ];
  return [
    {
      ...fragmentOf(set, file),
      place: [position, cosines].join(),
      kind: [...[TAG.series, TAG.imageType, TAG.echo].map((tag) => set.string(tag)), columns, rows].join(),
      series: set.intString(TAG.series) ?? 0,
      modality: set.string(TAG.modality) ?? "MR",
      columns,
      rows,
      origin: [position[0], position[1], position[2]],
      // The spacing between rows comes first.
      across: along(0, spacing[1]),
      down: along(3, spacing[0]),
      pixels: () => guarded(file, () => framePixels(set, frame, scaling, file)),
    },
  ];
}

export function cutShort(file: string): InputError {
  return damaged(file, "The DICOM file cannot be read to its end.");
}

/** The library throws bare strings and objects at a damaged file. */
function guarded<T>(file: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? error : cutShort(file);
  }
}

/** The grey images of a DICOM file that have a place in the patient. Reports, indexes and screenshots have none. */
export function readDicomFile(bytes: Uint8Array, file: string): DicomSlice[] | Fragment {
  try {
    const set = dicomParser.parseDicom(inStandardForm(bytes, file));
    const pixels = set.elements[TAG.pixels];
    if (pixels ? pixels.dataOffset + pixels.length > set.byteArray.length : set.elements[TAG.position])
      return fragmentOf(set, file);
    if (!pixels || (set.uint16(TAG.samples) ?? 1) !== 1) return [];
    const shared = items(set, TAG.sharedGroups);
    const frames = items(set, TAG.frameGroups);
    if (frames.length === 0) return (set.intString(TAG.frames) ?? 1) > 1 ? [] : frameSlice(set, shared, 0, file);
    return frames.flatMap((own, frame) => frameSlice(set, [own, ...shared], frame, file));
  } catch (error) {
    // What the library throws holds the elements that it had read.
    return fragmentOf((error as { dataSet?: DataSet }).dataSet, file);
  }
}
