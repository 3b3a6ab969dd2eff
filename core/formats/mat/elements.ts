import { latin1 } from "../../words.js";
import { viewOf, type NumberType } from "../binary/bytes.js";
import { ELEMENT, MAT_HEADER_BYTES } from "./codes.js";

export const TAG_BYTES = 8;

/** By the type of an element. Text in UTF-16 and UTF-32 counts as numbers. */
export const NUMBER_TYPES: Readonly<Record<number, NumberType | undefined>> = {
  1: "i1",
  2: "u1",
  3: "i2",
  4: "u2",
  5: "i4",
  6: "u4",
  7: "f4",
  9: "f8",
  12: "i8",
  13: "u8",
  17: "u2",
  18: "u4",
};

/** Where the data of a level 5 element start, how long they are, and where the next element starts. */
export interface ElementPlace {
  readonly type: number;
  readonly start: number;
  readonly size: number;
  readonly end: number;
}

/** Undefined unless the bytes start as a MAT file of version 5 or later. */
export function matHeader(start: Uint8Array): { littleEndian: boolean; isHdf5: boolean } | undefined {
  const order = latin1(start.subarray(MAT_HEADER_BYTES - 2, MAT_HEADER_BYTES));
  if (order !== "IM" && order !== "MI") return undefined;
  const littleEndian = order === "IM";
  return { littleEndian, isHdf5: viewOf(start).getUint16(MAT_HEADER_BYTES - 4, littleEndian) === 0x200 };
}

export function elementAt(view: DataView, at: number, littleEndian: boolean): ElementPlace {
  const word = view.getUint32(at, littleEndian);
  const type = word & 0xffff;
  // Up to four bytes of data may share the tag with their type and size.
  if (word >>> 16 !== 0) return { type, start: at + 4, size: Math.min(word >>> 16, 4), end: at + TAG_BYTES };
  const [start, size] = [at + TAG_BYTES, view.getUint32(at + 4, littleEndian)];
  return { type, start, size, end: start + (type === ELEMENT.compressed ? size : 8 * Math.ceil(size / 8)) };
}
