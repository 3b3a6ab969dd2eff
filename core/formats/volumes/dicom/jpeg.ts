import dicomParser, { type DataSet, type Element } from "dicom-parser";
// @ts-expect-error The package names a file of types that it does not ship.
import { Decoder } from "jpeg-lossless-decoder-js";
import { ByteReader, concatenate } from "../../binary/bytes.js";
import { damaged } from "../../messages.js";

/** Lossless JPEG, with any predictor or with the first: what archives most often write on a disc. */
export const JPEG_SYNTAXES = ["1.2.840.10008.1.2.4.57", "1.2.840.10008.1.2.4.70"];

const MARKER = { losslessFrame: 0xffc3, huffmanTables: 0xffc4, scan: 0xffda, end: 0xd9 };

/** The library trusts the stream's sizes, and takes what is missing for zeros. */
function checkStream(stream: Uint8Array, [columns, rows]: number[], file: string): void {
  const reader = new ByteReader(stream, file, false);
  reader.skip(2);
  let fits = false;
  for (let marker = reader.number("u2"); marker !== MARKER.scan; marker = reader.number("u2")) {
    const segment = new ByteReader(reader.take(reader.number("u2") - 2), file, false);
    if (marker >> 4 !== 0xffc || marker === MARKER.huffmanTables) continue;
    segment.skip(1);
    const stated = [marker, ...segment.numbers("u2", 2), segment.number("u1")];
    fits = stated.join() === [MARKER.losslessFrame, rows, columns, 1].join();
    if (!fits) break;
  }
  // A pixel takes at least a bit.
  if (!fits || columns * rows > 8 * stream.length || !stream.subarray(-2).includes(MARKER.end))
    throw damaged(file, "Its JPEG data are cut short, or are not of the image that it describes.");
}

/** One frame's pixels, as little-endian bytes. */
export function decodeJpegFrame(
  set: DataSet,
  pixels: Element,
  frame: number,
  shape: number[],
  file: string,
): Uint8Array {
  const offsets = pixels.basicOffsetTable?.length
    ? pixels.basicOffsetTable
    : dicomParser.createJPEGBasicOffsetTable(set, pixels);
  const stream = Uint8Array.from(dicomParser.readEncapsulatedImageFrame(set, pixels, frame, offsets));
  checkStream(stream, shape, file);
  // The library reads ahead, and drops the last pixel if it meets the end marker there.
  const end = stream.lastIndexOf(MARKER.end) - 1;
  const padded = concatenate([stream.subarray(0, end), new Uint8Array(8), stream.subarray(end)]);
  const decoded: Uint8Array | Uint16Array = new Decoder().decode(padded.buffer, 0, padded.length);
  return new Uint8Array(decoded.buffer);
}
