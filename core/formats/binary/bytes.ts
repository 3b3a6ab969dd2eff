import { damaged } from "../messages.js";

/** A kind (signed, unsigned, floating) and a size in bytes, as NumPy writes them. */
export type NumberType = "i1" | "u1" | "i2" | "u2" | "i4" | "u4" | "i8" | "u8" | "f4" | "f8";

const GETTERS: Record<NumberType, (view: DataView, at: number, littleEndian: boolean) => number> = {
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  i2: (view, at, little) => view.getInt16(at, little),
  u2: (view, at, little) => view.getUint16(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
};

/** In one array: 2 GiB as doubles. A small compressed file could otherwise ask for eight times its limit. */
export const MAX_NUMBERS = 2 ** 28;

export function isNumberType(code: string): code is NumberType {
  return Object.hasOwn(GETTERS, code);
}

export function sizeOf(type: NumberType): number {
  return Number(type[1]);
}

/** The type that a name such as "float32", "UInt8", "unsigned_short" or "double" stands for. */
export function numberTypeNamed(name: string): NumberType | undefined {
  const match = /^(u|unsigned_)?(?:(int|float)(8|16|32|64)|(char|short|int|long|float|double))$/.exec(
    name.toLowerCase(),
  );
  if (!match) return undefined;
  const [, unsigned, sized, bits, plain] = match;
  const size = sized ? Number(bits) / 8 : { char: 1, short: 2, int: 4, float: 4, long: 8, double: 8 }[plain];
  const code = `${/float|double/.test(sized ?? plain) ? "f" : unsigned ? "u" : "i"}${size}`;
  return isNumberType(code) ? code : undefined;
}

/** Reads a binary file from front to back. It checks that the bytes are there before it allocates anything. */
export class ByteReader {
  at = 0;
  private readonly view: DataView;

  constructor(
    readonly bytes: Uint8Array,
    readonly path: string,
    public littleEndian: boolean,
  ) {
    this.view = viewOf(bytes);
  }

  get left(): number {
    return this.bytes.length - this.at;
  }

  /** Passes over `length` bytes, and gives the offset of the first. */
  skip(length: number): number {
    if (!(Number.isInteger(length) && length >= 0 && length <= this.left)) {
      throw damaged(this.path, `The file announces ${length} bytes at offset ${this.at}, but ${this.left} are left.`);
    }
    return (this.at += length) - length;
  }

  take(length: number): Uint8Array {
    return this.bytes.subarray(this.skip(length), this.at);
  }

  /** Text up to the next line feed, which is passed over. */
  line(): string {
    const end = this.bytes.indexOf(10, this.at);
    const line = this.take(end < 0 ? Math.max(1, this.left) : end + 1 - this.at);
    return new TextDecoder().decode(line.subarray(0, 4096)).trim();
  }

  number(type: NumberType): number {
    return GETTERS[type](this.view, this.skip(sizeOf(type)), this.littleEndian);
  }

  numbers(type: NumberType, count: number): Float64Array {
    const size = sizeOf(type);
    const start = this.skip(Number.isInteger(count) ? count * size : NaN);
    if (count > MAX_NUMBERS)
      throw damaged(this.path, `An array has ${count} numbers, and the limit is ${MAX_NUMBERS}.`);
    const get = GETTERS[type];
    const values = new Float64Array(count);
    for (let i = 0; i < count; i++) values[i] = get(this.view, start + i * size, this.littleEndian);
    return values;
  }
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** All the numbers that the bytes hold in full. */
export function decodeNumbers(bytes: Uint8Array, type: NumberType, littleEndian: boolean, path = ""): Float64Array {
  return new ByteReader(bytes, path, littleEndian).numbers(type, Math.floor(bytes.length / sizeOf(type)));
}

export function concatenate(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

export function decodeBase64(text: string, path: string): Uint8Array {
  // VTK encodes a header and its data apart, so padding may stand in the middle.
  const parts = text.replace(/\s+/g, "").split(/(?<==)(?!=)/);
  try {
    return concatenate(
      parts.map((part) => {
        const letters = atob(part);
        const bytes = new Uint8Array(letters.length);
        for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
        return bytes;
      }),
    );
  } catch {
    throw damaged(path, "The file's Base64 data cannot be decoded.");
  }
}

/** The columns of a column-major matrix, as rows: the same matrix, row-major. */
export function toRowMajor(values: ArrayLike<number>, rows: number): Float64Array {
  const columns = values.length / rows;
  return new Float64Array(values.length).map((_, i) => values[Math.floor(i / columns) + (i % columns) * rows]);
}
