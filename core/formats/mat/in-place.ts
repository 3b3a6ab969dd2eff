// A long recording in a level 5 MAT file is one large array among small ones. It is left in the file.
import { concatenate, sizeOf, viewOf, type NumberType } from "../binary/bytes.js";
import type { ByteSource } from "../files.js";
import { decodeLabel } from "../text/decode.js";
import { CLASS, ELEMENT, FLAG, MAT_HEADER_BYTES } from "./codes.js";
import { elementAt, matHeader, NUMBER_TYPES, TAG_BYTES, type ElementPlace } from "./elements.js";

/** An array of real numbers, column-major, that can be read by window. */
export interface ArrayInFile {
  readonly shape: readonly number[];
  readonly type: NumberType;
  readonly littleEndian: boolean;
  readonly offset: number;
}

/** Room for an array's flags, sizes and name, and for the names of a struct's fields. */
const HEAD_BYTES = 1 << 14;
const MOST_VARIABLES = 1000;

interface ArrayHead {
  readonly flags: number;
  readonly shape: number[];
  readonly name: string;
  /** The place of the element after the name: an array's numbers, or the width of a struct's field names. */
  readonly next: number;
}

class Level5Walker {
  constructor(
    private readonly source: ByteSource,
    readonly littleEndian: boolean,
  ) {}

  /** Undefined where the file is damaged, which the reader of whole files will say. */
  async element(at: number): Promise<ElementPlace | undefined> {
    const tag = await this.source.read(at, TAG_BYTES);
    const place = tag.length === TAG_BYTES ? elementAt(viewOf(tag), 0, this.littleEndian) : undefined;
    if (!place || at + place.start + place.size > this.source.size) return undefined;
    return { ...place, start: at + place.start, end: at + place.end };
  }

  private async small(at: number): Promise<{ bytes: Uint8Array; integers: number[]; end: number }> {
    const place = await this.element(at);
    const bytes =
      place && place.size <= HEAD_BYTES ? await this.source.read(place.start, place.size) : new Uint8Array();
    const integers = Array.from({ length: bytes.length / 4 }, (_, i) =>
      viewOf(bytes).getInt32(4 * i, this.littleEndian),
    );
    return { bytes, integers, end: place?.end ?? this.source.size };
  }

  async head({ start }: ElementPlace): Promise<ArrayHead> {
    const flags = await this.small(start);
    const sizes = await this.small(flags.end);
    const name = await this.small(sizes.end);
    return { flags: flags.integers[0], shape: sizes.integers, name: decodeLabel(name.bytes), next: name.end };
  }

  /** The element of one field of a single struct. */
  async field({ flags, shape, next }: ArrayHead, wanted: string): Promise<ElementPlace | undefined> {
    if ((flags & 0xff) !== CLASS.struct || shape.some((size) => size !== 1)) return undefined;
    const widths = await this.small(next);
    const names = await this.small(widths.end);
    const [width] = widths.integers;
    let place = await this.element(names.end);
    for (let at = 0; place && width > 0 && at < names.bytes.length; at += width) {
      if (decodeLabel(names.bytes.subarray(at, at + width)) === wanted) return place;
      place = await this.element(place.end);
    }
    return undefined;
  }

  async numbers(place: ElementPlace): Promise<ArrayInFile | undefined> {
    const { flags, shape, next } = await this.head(place);
    const kind = flags & 0xff;
    const stored =
      kind >= CLASS.double && kind <= CLASS.uint64 && !(flags & FLAG.complex) && (await this.element(next));
    const type = stored && NUMBER_TYPES[stored.type];
    const count = shape.reduce((product, size) => product * size, 1);
    if (!stored || !type || stored.end > place.end || stored.size !== count * sizeOf(type)) return undefined;
    return { shape, type, littleEndian: this.littleEndian, offset: stored.start };
  }
}

/**
 * Finds the numbers of a variable `name`, or of a field `name` of the struct `parent`, if they are stored uncompressed.
 * `rest` reads a MAT file of all else, in which that array is empty or absent.
 */
export async function findArrayInFile(
  source: ByteSource,
  name: string,
  parent: string,
): Promise<{ array: ArrayInFile; rest(): Promise<Uint8Array> } | undefined> {
  const header = matHeader(await source.read(0, MAT_HEADER_BYTES));
  if (!header || header.isHdf5) return undefined;
  const { littleEndian } = header;
  const walker = new Level5Walker(source, littleEndian);
  let next = await walker.element(MAT_HEADER_BYTES);
  for (let count = 0; next && count < MOST_VARIABLES; count++, next = await walker.element(next.end)) {
    const variable = next;
    if (variable.type !== ELEMENT.matrix) continue;
    const head = await walker.head(variable);
    const place = head.name === name ? variable : head.name === parent ? await walker.field(head, name) : undefined;
    const array = place && place.end <= variable.end && (await walker.numbers(place));
    if (!array) continue;
    const rest = async (): Promise<Uint8Array> => {
      const bytes = concatenate([await source.read(0, place.start), await source.read(place.end, source.size)]);
      const resize = ({ start, size }: ElementPlace): void =>
        viewOf(bytes).setUint32(start - 4, size - place.size, littleEndian);
      [variable, place].forEach(resize);
      return bytes;
    };
    return { array, rest };
  }
  return undefined;
}
