import { ByteReader, sizeOf, type NumberType } from "./binary.js";
import { latin1 } from "./text.js";

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** All the numbers that the bytes hold in full. */
export function decodeNumbers(bytes: Uint8Array, type: NumberType, littleEndian: boolean): Float64Array {
  return new ByteReader(bytes, "", littleEndian).numbers(type, Math.floor(bytes.length / sizeOf(type)));
}

const UTF8 = new TextDecoder("utf-8", { fatal: true });

/** A label in a binary file, up to its first zero byte. Such files declare no encoding: UTF-8 if valid, else Latin-1. */
export function decodeLabel(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  const text = end < 0 ? bytes : bytes.subarray(0, end);
  try {
    return UTF8.decode(text);
  } catch {
    return latin1(text);
  }
}
