import { Gunzip, Inflate, Unzlib } from "fflate";
import { InputError } from "../../errors.js";
import { damaged } from "../messages.js";
import { ByteReader, concatenate } from "./bytes.js";

/** No compressed file may expand to more than this. */
export const MAX_EXPANDED_BYTES = 2 ** 30;

/** Deflate expands at most 1032 times, so one step overshoots a limit by at most 33 MiB. */
const STEP_BYTES = 2 ** 15;

function tooLarge(path: string, limit: number): InputError {
  if (limit < MAX_EXPANDED_BYTES) return damaged(path, `Compressed data expand past the ${limit} bytes expected.`);
  return new InputError({
    file: path,
    cause: `The file expands to more than ${limit / 2 ** 30} GiB, the limit for compressed input.`,
    remedy: "Unpack it first, if it is the right file.",
  });
}

function expand(stream: Gunzip | Inflate | Unzlib, bytes: Uint8Array, path: string, limit: number): Uint8Array {
  const parts: Uint8Array[] = [];
  let size = 0;
  stream.ondata = (part: Uint8Array): void => {
    if ((size += part.length) > limit) throw tooLarge(path, limit);
    parts.push(part);
  };
  try {
    for (let at = 0; at < bytes.length; at += STEP_BYTES) {
      stream.push(bytes.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= bytes.length);
    }
  } catch (error) {
    throw error instanceof InputError ? error : damaged(path, "The compressed data are damaged or end too soon.");
  }
  return concatenate(parts);
}

function crc32(bytes: Uint8Array): number {
  const table = new Int32Array(256).map((_, entry) => {
    for (let bit = 0; bit < 8; bit++) entry = (entry >>> 1) ^ (entry & 1 ? 0xedb88320 : 0);
    return entry;
  });
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = table[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

function adler32(bytes: Uint8Array): number {
  let [low, high] = [1, 0];
  for (let start = 0; start < bytes.length; start += 2048) {
    const end = Math.min(start + 2048, bytes.length);
    for (let i = start; i < end; i++) high += low += bytes[i];
    low %= 65521;
    high %= 65521;
  }
  return high * 65536 + low;
}

/** fflate checks no checksums, and one wrong bit can change every number after it. Padding may follow the checksum. */
function verify(bytes: Uint8Array, path: string, checksum: number, littleEndian: boolean): void {
  const tail = new ByteReader(bytes, path, littleEndian);
  for (let at = bytes.length - 4; at >= Math.max(0, bytes.length - 1024); at--) {
    tail.at = at;
    if (tail.number("u4") === checksum) return;
  }
  throw damaged(path, "The compressed data do not match their checksum.");
}

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

export function gunzip(bytes: Uint8Array, path: string, limit = MAX_EXPANDED_BYTES): Uint8Array {
  const stream = new Gunzip();
  let members = 1;
  stream.onmember = (): void => void members++;
  const expanded = expand(stream, bytes, path, limit);
  if (members === 1) verify(bytes, path, crc32(expanded), true);
  return expanded;
}

export function gunzipIfNeeded(bytes: Uint8Array, path: string): Uint8Array {
  return isGzip(bytes) ? gunzip(bytes, path) : bytes;
}

/** A zlib stream, or a gzip one, which some writers put in its place. */
export function inflate(bytes: Uint8Array, path: string, limit = MAX_EXPANDED_BYTES): Uint8Array {
  if (isGzip(bytes)) return gunzip(bytes, path, limit);
  const expanded = expand(new Unzlib(), bytes, path, limit);
  verify(bytes, path, adler32(expanded), false);
  return expanded;
}

/** A bare deflate stream, which has no checksum. */
export function inflateRaw(bytes: Uint8Array, path: string): Uint8Array {
  return expand(new Inflate(), bytes, path, MAX_EXPANDED_BYTES);
}
