import { concatenate } from "../binary/bytes.js";
import { CLASS, ELEMENT, FLAG, MAT_HEADER_BYTES } from "./codes.js";
import type { MatValue } from "./value.js";

const FIELD_NAME_BYTES = 32;
const encoder = new TextEncoder();

/** Typed arrays have the machine's byte order, which is little-endian wherever WebAssembly runs. */
function element(type: number, data: ArrayBufferView): Uint8Array {
  const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  // MATLAB requires the short form for the width of a struct's field names.
  const isSmall = bytes.length > 0 && bytes.length <= 4;
  const header = isSmall ? Uint16Array.of(type, bytes.length) : Uint32Array.of(type, bytes.length);
  const padded = new Uint8Array(8 * Math.ceil((header.byteLength + bytes.length) / 8));
  padded.set(new Uint8Array(header.buffer));
  padded.set(bytes, header.byteLength);
  return padded;
}

function array(value: MatValue, name = ""): Uint8Array {
  const whole = (flags: number, shape: readonly number[], content: Uint8Array[]): Uint8Array =>
    element(
      ELEMENT.matrix,
      concatenate([
        element(ELEMENT.uint32, Uint32Array.of(flags, 0)),
        element(ELEMENT.int32, Int32Array.from(shape)),
        element(ELEMENT.int8, encoder.encode(name)),
        ...content,
      ]),
    );
  switch (value.kind) {
    case "numeric":
      return value.logical
        ? whole(CLASS.uint8 | FLAG.logical, value.shape, [element(ELEMENT.uint8, Uint8Array.from(value.values))])
        : whole(CLASS.double, value.shape, [element(ELEMENT.double, Float64Array.from(value.values))]);
    case "text": {
      // MATLAB counts UTF-16 units and SciPy counts characters. They agree once those beyond 16 bits are replaced.
      const text = value.rows.join("\n").replace(/[\u{10000}-\u{10ffff}]/gu, "\uFFFD");
      const units = Uint16Array.from(text, (character) => character.charCodeAt(0));
      return whole(CLASS.text, [text === "" ? 0 : 1, text.length], [element(ELEMENT.utf16, units)]);
    }
    case "cell":
      return whole(
        CLASS.cell,
        value.shape,
        value.items.map((item) => array(item)),
      );
    case "struct": {
      const fields = [...(value.items.at(0)?.keys() ?? [])];
      return whole(CLASS.struct, value.shape, [
        element(ELEMENT.int32, Int32Array.of(FIELD_NAME_BYTES)),
        element(ELEMENT.int8, encoder.encode(fields.map((field) => field.padEnd(FIELD_NAME_BYTES, "\0")).join(""))),
        ...value.items.flatMap((item) => [...item.values()].map((entry) => array(entry))),
      ]);
    }
    case "other":
      throw new TypeError("Only numbers, text, cells and structs can be written to a MAT file.");
  }
}

/** An uncompressed level 5 MAT file, which MATLAB, Octave, SciPy and matio all read. */
export function writeMat(variables: Record<string, MatValue>): Uint8Array {
  const header = new Uint8Array(MAT_HEADER_BYTES);
  header.set(encoder.encode("MATLAB 5.0 MAT-file, written by headfield".padEnd(116)));
  header.set([0, 1, ...encoder.encode("IM")], MAT_HEADER_BYTES - 4);
  return concatenate([header, ...Object.entries(variables).map(([name, value]) => array(value, name))]);
}
