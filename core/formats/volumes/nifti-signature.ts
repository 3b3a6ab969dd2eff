// Apart from the reader, so that knowing a file does not load its library.
import { ByteReader, type NumberType } from "../binary/bytes.js";

export function numberAt(bytes: Uint8Array, at: number, type: NumberType, littleEndian: boolean): number {
  return new ByteReader(bytes.subarray(at), "header", littleEndian).number(type);
}

/** The length of the NIfTI-1 (or Analyze) or NIfTI-2 header that the bytes start with, if they do. */
export function niftiHeaderLength(bytes: Uint8Array): number | undefined {
  const states = (length: number): boolean => [true, false].some((order) => numberAt(bytes, 0, "i4", order) === length);
  return [348, 540].find((length) => bytes.length >= length && states(length));
}
