import type { InputError } from "../../errors.js";
import { decodeNumbers, viewOf } from "../binary/bytes.js";
import { damaged } from "../messages.js";
import { decodeLabel } from "../text/decode.js";
import { TAG, TYPE } from "./codes.js";

export const TAG_HEADER_BYTES = 16;

export interface FifTag {
  readonly kind: number;
  readonly type: number;
  /** Where its data begin in the file, and their length. */
  readonly offset: number;
  readonly size: number;
  /** Empty for buffers of raw samples, which stay in the file. */
  readonly data: Uint8Array;
  /** How many such buffers follow each other, this one included. 1 for every other tag. */
  readonly buffers: number;
}

export const SAMPLE_TYPES: Readonly<Record<number, "i2" | "u2" | "i4" | "u4" | "f4" | "f8" | undefined>> = {
  [TYPE.int16]: "i2",
  [TYPE.packedInt16]: "i2",
  [TYPE.int32]: "i4",
  [TYPE.uint16]: "u2",
  [TYPE.uint32]: "u4",
  [TYPE.float32]: "f4",
  [TYPE.float64]: "f8",
};

export function damagedFif(file: string, what: string): InputError {
  return damaged(file, `This FIF file cannot be read: ${what}.`);
}

function describeTag(kind: number): string {
  const name = Object.entries(TAG).find(([, code]) => code === kind)?.[0] ?? "data";
  return `${name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)} (tag ${kind})`;
}

/** A node of a FIF file's tree. Asking for a tag that is missing or of the wrong type is an `InputError`. */
export class FifBlock {
  readonly tags: FifTag[] = [];
  readonly blocks: FifBlock[] = [];

  constructor(
    readonly path: string,
    readonly kind: number,
  ) {}

  /** The blocks of a kind at any depth below this one, in the file's order. */
  find(kind: number): FifBlock[] {
    return this.blocks.flatMap((block) => [...(block.kind === kind ? [block] : []), ...block.find(kind)]);
  }

  all(kind: number): FifTag[] {
    return this.tags.filter((tag) => tag.kind === kind);
  }

  has(kind: number): boolean {
    return this.tags.some((tag) => tag.kind === kind);
  }

  text(kind: number): string {
    return decodeLabel(this.first(kind).data);
  }

  /** FIF joins names with colons, and MNE spells out a colon within a name. */
  names(kind: number): string[] {
    const text = this.text(kind);
    return text === "" ? [] : text.split(":").map((name) => name.replaceAll("{COLON}", ":"));
  }

  number(kind: number): number {
    const [value] = this.numbers(kind);
    if (!Number.isFinite(value)) throw damagedFif(this.path, `its ${describeTag(kind)} is not a number`);
    return value;
  }

  numbers(kind: number, tag = this.first(kind)): Float64Array {
    return this.decode(kind, tag.type, tag.data);
  }

  /** Row-major. The sizes follow the entries, the fastest first, and then their count. */
  matrix(kind: number): { rows: number; columns: number; values: Float64Array } {
    const { type, data } = this.first(kind);
    const end = data.length - 12;
    const view = viewOf(data);
    if (end >= 0 && type >>> 16 === TYPE.denseMatrix >>> 16 && view.getInt32(end + 8) === 2) {
      const [columns, rows] = [view.getUint32(end), view.getUint32(end + 4)];
      const values = this.decode(kind, type & 0xffff, data.subarray(0, end));
      if (values.length > 0 && values.length === rows * columns) return { rows, columns, values };
    }
    throw damagedFif(this.path, `its ${describeTag(kind)} is not a whole, dense matrix`);
  }

  private first(kind: number): FifTag {
    const tag = this.tags.find((candidate) => candidate.kind === kind);
    if (!tag) throw damagedFif(this.path, `its ${describeTag(kind)} is missing`);
    return tag;
  }

  private decode(kind: number, type: number, data: Uint8Array): Float64Array {
    const numberType = SAMPLE_TYPES[type];
    if (!numberType) throw damagedFif(this.path, `its ${describeTag(kind)} does not hold real numbers`);
    return decodeNumbers(data, numberType, false, this.path);
  }
}
