import { InputError } from "../../errors.js";
import { decodeNumbers, MAX_NUMBERS, sizeOf, viewOf } from "../binary/bytes.js";
import { inflate, MAX_EXPANDED_BYTES } from "../binary/compression.js";
import { damaged } from "../messages.js";
import { decodeLabel } from "../text/decode.js";
import { CLASS, ELEMENT, FLAG, MAT_HEADER_BYTES } from "./codes.js";
import { elementAt, matHeader, NUMBER_TYPES, TAG_BYTES } from "./elements.js";
import { MAT_EMPTY, MAX_MAT_DEPTH, textOfCodes, tooLargeMat, type MatStruct, type MatValue } from "./value.js";

const NATIVE_ARRAYS = {
  i1: Int8Array,
  u1: Uint8Array,
  i2: Int16Array,
  u2: Uint16Array,
  i4: Int32Array,
  u4: Uint32Array,
  f4: Float32Array,
  f8: Float64Array,
};

/** An array is five elements. Each costs far more memory than its eight bytes in a compressed file. */
const MAX_ELEMENTS = 1e7;

interface Element {
  readonly type: number;
  readonly data: Uint8Array;
}

/** The level 5 format, which MATLAB writes for versions 5 to 7. */
class Level5Reader {
  private expandedBytes = 0;
  private elementCount = 0;

  constructor(
    private readonly path: string,
    private readonly littleEndian: boolean,
  ) {}

  variables(bytes: Uint8Array): MatStruct {
    const variables = new Map<string, MatValue>();
    for (const stored of this.elements(bytes)) {
      const [element] = stored.type === ELEMENT.compressed ? this.elements(this.expand(stored.data)) : [stored];
      if (element?.type !== ELEMENT.matrix) throw this.damaged("it holds something that is not a variable");
      const { name, value } = this.array(element.data, 0);
      // MATLAB keeps the insides of its objects in a last variable without a name.
      if (name !== "") variables.set(name, value);
    }
    return variables;
  }

  private expand(compressed: Uint8Array): Uint8Array {
    const bytes = inflate(compressed, this.path);
    if ((this.expandedBytes += bytes.length) > MAX_EXPANDED_BYTES) throw tooLargeMat(this.path);
    return bytes;
  }

  private damaged(what: string): InputError {
    return damaged(this.path, `This MAT file cannot be read: ${what}.`);
  }

  private elements(bytes: Uint8Array): Element[] {
    const view = viewOf(bytes);
    const elements: Element[] = [];
    for (let at = 0; at + TAG_BYTES <= bytes.length;) {
      const { type, start, size, end } = elementAt(view, at, this.littleEndian);
      if (type === 0 || start + size > bytes.length) throw this.damaged("a variable runs past the end");
      if (++this.elementCount > MAX_ELEMENTS) throw tooLargeMat(this.path);
      elements.push({ type, data: bytes.subarray(start, start + size) });
      at = end;
    }
    return elements;
  }

  /** In the type in which they are stored, so that a large array takes no more room than in the file. */
  private numbers(element: Element | undefined): ArrayLike<number> {
    const type = element && NUMBER_TYPES[element.type];
    if (!type) throw this.damaged("an array lacks its numbers");
    const { buffer, byteOffset, length } = element.data;
    if (length / sizeOf(type) > MAX_NUMBERS) throw tooLargeMat(this.path);
    if (type === "i8" || type === "u8" || !this.littleEndian || byteOffset % sizeOf(type) !== 0)
      return decodeNumbers(element.data, type, this.littleEndian);
    return new NATIVE_ARRAYS[type](buffer as ArrayBuffer, byteOffset, Math.floor(length / sizeOf(type)));
  }

  private array(bytes: Uint8Array, depth: number): { name: string; value: MatValue } {
    if (bytes.length === 0) return { name: "", value: MAT_EMPTY };
    if (depth > MAX_MAT_DEPTH) throw this.damaged("its variables are nested too deeply");
    const [flagsElement, sizes, name, ...content] = this.elements(bytes);
    const flags = this.numbers(flagsElement)[0];
    if (!name) throw this.damaged("an array lacks its name");
    // An object of a modern class has its name where others have their sizes.
    if ((flags & 0xff) === CLASS.opaque) return { name: decodeLabel(sizes.data), value: { kind: "other" } };
    const shape = Array.from(this.numbers(sizes));
    if (shape.length < 2 || !shape.every((size) => Number.isInteger(size) && size >= 0))
      throw this.damaged("an array has impossible sizes");
    return { name: decodeLabel(name.data), value: this.value(flags, shape, content, depth) };
  }

  private value(flags: number, shape: number[], content: Element[], depth: number): MatValue {
    const kind = flags & 0xff;
    const count = shape.reduce((product, size) => product * size, 1);
    const sized = <T extends ArrayLike<unknown>>(entries: T, expected = count): T => {
      if (entries.length !== expected) throw this.damaged(`an array of ${expected} entries holds ${entries.length}`);
      return entries;
    };
    const child = ({ data }: Element): MatValue => this.array(data, depth + 1).value;
    if (kind === CLASS.cell) return { kind: "cell", shape, items: sized(content).map(child) };
    if (kind === CLASS.struct) {
      const [widthElement, names, ...entries] = content;
      const width = this.numbers(widthElement)[0];
      if (!names || !(width >= 1) || names.data.length < width) return { kind: "struct", shape, items: [] };
      const fields = Array.from({ length: names.data.length / width }, (_, i) =>
        decodeLabel(names.data.subarray(i * width, (i + 1) * width)),
      );
      sized(entries, count * fields.length);
      const item = (index: number): MatStruct =>
        new Map(fields.map((field, i) => [field, child(entries[index * fields.length + i])]));
      return { kind: "struct", shape, items: Array.from({ length: count }, (_, index) => item(index)) };
    }
    if (kind === CLASS.text) {
      if (count === 0 || content[0]?.data.length === 0) return textOfCodes([], 0);
      if (content[0]?.type !== ELEMENT.utf8) return textOfCodes(sized(this.numbers(content[0])), shape[0]);
      const text = new TextDecoder().decode(content[0].data);
      if (shape[0] === 1) return { kind: "text", rows: [text] };
      return textOfCodes(sized(text.split("").map((unit) => unit.charCodeAt(0))), shape[0]);
    }
    if (kind < CLASS.double || kind > CLASS.uint64 || flags & FLAG.complex) return { kind: "other" };
    const values = count === 0 ? [] : sized(this.numbers(content[0]));
    return { kind: "numeric", shape, values, ...(flags & FLAG.logical ? { logical: true } : {}) };
  }
}

/** The variables of a MAT file of version 5 to 7.3. */
export async function readMat(bytes: Uint8Array, path: string): Promise<MatStruct> {
  const header = matHeader(bytes);
  if (!header) {
    throw new InputError({
      file: path,
      cause: "This is not a MAT file of version 5 or later.",
      remedy: "Save it again in MATLAB or Octave, with the option -v7.",
    });
  }
  if (header.isHdf5) return (await import("./hdf5.js")).readHdf5Mat(bytes, path);
  return new Level5Reader(path, header.littleEndian).variables(bytes.subarray(MAT_HEADER_BYTES));
}
