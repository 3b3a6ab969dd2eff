import type { InputError } from "../../errors.js";
import { excerpt, latin1 } from "../../words.js";
import { ByteReader, type NumberType } from "../binary/bytes.js";
import { damaged } from "../messages.js";
import { decodeText } from "../text/decode.js";
import { parseNumber } from "../text/number.js";

const SPACE = 32;
const LONGEST_WORD = 100;

/** For formats with lines of text around numbers that are either text or binary: Gmsh, PLY and VTK. */
export class MixedReader extends ByteReader {
  binary = false;

  constructor(bytes: Uint8Array, path: string) {
    // Only a file that is all text can have a byte-order mark, wide characters or bare carriage returns.
    const start = latin1(bytes.subarray(0, 200));
    const resaved = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff|.?\0|[^\n\r]*\r[^\n])/.test(start);
    super(resaved ? new TextEncoder().encode(decodeText(bytes, path)) : bytes, path, true);
  }

  fail(cause: string): InputError {
    if (this.binary) return damaged(this.path, `At byte ${this.at}: ${cause}`);
    const line = this.bytes.subarray(0, Math.max(0, this.at - 1)).reduce((sum, byte) => sum + Number(byte === 10), 1);
    return damaged(this.path, `Line ${line}: ${cause}`);
  }

  /** The next line that is not blank, or undefined at the end of the file. */
  nextLine(): string | undefined {
    while (this.bytes[this.at] <= SPACE) this.at++;
    return this.left > 0 ? this.line() : undefined;
  }

  countLine(): number {
    const line = this.nextLine() ?? "";
    if (!/^\d+$/.test(line)) throw this.fail(`${excerpt(line)} is not a count.`);
    return Number(line);
  }

  /** Stops before the next place where this text stands. */
  skipTo(text: string): void {
    const wanted = new TextEncoder().encode(text);
    for (let at = this.at; (at = this.bytes.indexOf(wanted[0], at)) >= 0; at++) {
      if (wanted.every((byte, i) => this.bytes[at + i] === byte)) return void (this.at = at);
    }
    throw this.fail(`the file ends before ${excerpt(text)}.`);
  }

  override number(type: NumberType): number {
    if (this.binary) return super.number(type);
    const { bytes } = this;
    while (bytes[this.at] <= SPACE) this.at++;
    const start = this.at;
    // Most numbers are indices, which are read without making a string.
    let whole = 0;
    for (; bytes[this.at] > SPACE; this.at++) {
      const digit = bytes[this.at] - 48;
      whole = digit >= 0 && digit <= 9 ? 10 * whole + digit : NaN;
    }
    if (this.at === start) throw this.fail("the file ends too soon.");
    if (whole < 2 ** 53) return whole;
    const word = latin1(bytes.subarray(start, Math.min(this.at, start + LONGEST_WORD)));
    const value = parseNumber(word);
    const isFloat = type.startsWith("f");
    if (isFloat ? Number.isNaN(value) && !/^-?(nan|inf)$/i.test(word) : !Number.isInteger(value)) {
      throw this.fail(`${excerpt(word)} is not a ${isFloat ? "number" : "whole number"}.`);
    }
    return value;
  }

  override numbers(type: NumberType, count: number): Float64Array {
    if (this.binary) return super.numbers(type, count);
    if (!(Number.isInteger(count) && count >= 0 && 2 * count <= this.left + 1)) {
      throw this.fail(`${count} numbers are announced, but the file is too short to hold them.`);
    }
    const values = new Float64Array(count);
    for (let i = 0; i < count; i++) values[i] = this.number(type);
    return values;
  }
}
