// The parser takes only files with a whole header, and reads on past it into deflated bytes as if they were elements.
import { latin1 } from "../../../words.js";
import { ByteReader, concatenate } from "../../binary/bytes.js";
import { inflateRaw } from "../../binary/compression.js";
import { decodeLabel } from "../../text/decode.js";
import { dicomStart, META_GROUP, PREAMBLE_BYTES, SIGNATURE_BYTES, SYNTAX } from "./signature.js";

const SYNTAX_ELEMENT = 0x10;

/** The transfer syntax that the elements of the meta group name, and where they end. */
function readMetaGroup(bytes: Uint8Array, start: number, file: string): { at: number; syntax: string } {
  const reader = new ByteReader(bytes, file, true);
  let syntax = "";
  reader.skip(start);
  while (bytes[reader.at] === META_GROUP && bytes[reader.at + 1] === 0) {
    const [, element] = reader.numbers("u2", 2);
    const isLong = /OB|OW|UN|UR|UT/.test(latin1(reader.take(2)));
    const length = reader.number("u2");
    const value = reader.take(isLong ? reader.number("u4") : length);
    if (element === SYNTAX_ELEMENT) syntax = decodeLabel(value).trim();
  }
  return { at: reader.at, syntax };
}

/** The file with a preamble and a header, and not deflated. */
export function inStandardForm(bytes: Uint8Array, file: string): Uint8Array {
  const start = dicomStart(bytes) ?? { at: SIGNATURE_BYTES };
  const { at, syntax } = start.syntax ? { ...start, syntax: start.syntax } : readMetaGroup(bytes, start.at, file);
  const isDeflated = syntax === SYNTAX.deflated;
  if (start.at === SIGNATURE_BYTES && !isDeflated) return bytes;
  // A UID has at most 64 (0x40) characters.
  const header = `DICM\x02\0\x10\0UI\x40\0${(isDeflated ? SYNTAX.explicit : syntax).padEnd(0x40, "\0")}`;
  const body = isDeflated ? inflateRaw(bytes.subarray(at), file) : bytes.subarray(at);
  return concatenate([new Uint8Array(PREAMBLE_BYTES), new TextEncoder().encode(header), body]);
}
