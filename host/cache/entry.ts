// A cache entry's file: a signature, the length of a JSON header, the header, the typed arrays that it refers to, and
// the SHA-256 of all that. The same bytes, hashed, name an entry by the content of its key.
import { createHash } from "node:crypto";
import { fstatSync, readSync } from "node:fs";
import { endianness } from "node:os";

const SIGNATURE = Buffer.from(`headfield cache 1 ${endianness()}\n`);
const HASH_BYTES = 32;
/** No single read, write or hash may reach 2 GiB. */
const PIECE_BYTES = 2 ** 28;
const ARRAY_TYPES = { Float32Array, Float64Array, Int32Array, Uint32Array, Uint8Array };

type NumberArray = InstanceType<(typeof ARRAY_TYPES)[keyof typeof ARRAY_TYPES]>;
type ArrayNote = [type: keyof typeof ARRAY_TYPES, bytes: number];

function piecesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array[] {
  return Array.from(
    { length: Math.ceil(byteLength / PIECE_BYTES) },
    (_, k) => new Uint8Array(buffer, byteOffset + k * PIECE_BYTES, Math.min(PIECE_BYTES, byteLength - k * PIECE_BYTES)),
  );
}

/** Plain data as the pieces of its file, without the closing hash. The arrays are not copied. */
export function encodeEntry(value: unknown): Uint8Array[] {
  const arrays = new Map<ArrayBufferView, number>();
  const body = JSON.stringify(value, (_, item: unknown) => {
    if (!ArrayBuffer.isView(item)) return item;
    if (!arrays.has(item)) arrays.set(item, arrays.size);
    return { $array: arrays.get(item) };
  });
  const header = Buffer.from(
    JSON.stringify({ arrays: [...arrays.keys()].map((array) => [array.constructor.name, array.byteLength]), body }),
  );
  const length = Buffer.alloc(4);
  length.writeUInt32LE(header.length);
  return [SIGNATURE, length, header, ...[...arrays.keys()].flatMap(piecesOf)];
}

export function hashOf(pieces: readonly Uint8Array[]): Buffer {
  return pieces.reduce((hash, piece) => hash.update(piece), createHash("sha256")).digest();
}

/** Reads into shared memory. Throws if the file is not whole. */
export function readEntry(file: number): unknown {
  let left = fstatSync(file).size;
  const pieces: Uint8Array[] = [];
  const take = (bytes: number): SharedArrayBuffer => {
    // A damaged length must not become a huge allocation.
    if (!(bytes >= 0 && bytes <= left)) throw new RangeError("The entry is cut short.");
    left -= bytes;
    const buffer = new SharedArrayBuffer(bytes);
    for (const piece of piecesOf(new Uint8Array(buffer))) {
      if (readSync(file, piece) !== piece.length) throw new RangeError("The entry is cut short.");
      pieces.push(piece);
    }
    return buffer;
  };
  if (!SIGNATURE.equals(Buffer.from(take(SIGNATURE.length)))) throw new RangeError("The entry has another format.");
  const header = JSON.parse(Buffer.from(take(Buffer.from(take(4)).readUInt32LE())).toString()) as {
    arrays: ArrayNote[];
    body: string;
  };
  const arrays = header.arrays.map(([type, bytes]): NumberArray => new ARRAY_TYPES[type](take(bytes) as never));
  const hash = hashOf(pieces);
  if (!hash.equals(Buffer.from(take(HASH_BYTES)))) throw new RangeError("The entry does not match its checksum.");
  return JSON.parse(header.body, (_, item: { $array?: number } | null) =>
    item?.$array === undefined ? item : arrays[item.$array],
  );
}
