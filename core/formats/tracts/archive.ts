// The members of a ZIP archive, as streams. The libraries that we have unpack a whole archive in memory.
import { quietTask, type Task } from "../../task.js";
import { ByteReader } from "../binary/bytes.js";
import type { ByteSource } from "../files.js";
import { damaged } from "../messages.js";
import { chunksOf, expanded, type Chunks } from "./stream.js";

export interface ArchiveEntry {
  readonly name: string;
  /** Unpacked. */
  readonly size: number;
  open(task?: Task): Chunks;
}

const SIGNATURES = { end: 0x06054b50, locator64: 0x07064b50, entry: 0x02014b50 };
/** The end record, the longest comment, and ZIP64's locator. */
const TAIL_BYTES = 22 + 65535 + 20;
const MAX_DIRECTORY_BYTES = 2 ** 26;
/** In a 32-bit field: see the ZIP64 extra field. */
const OVERFLOW = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];

async function readerAt(source: ByteSource, offset: number, length: number): Promise<ByteReader> {
  return new ByteReader(await source.read(offset, length), source.path, true);
}

async function directoryOf(source: ByteSource): Promise<ByteReader> {
  const tail = await readerAt(source, Math.max(0, source.size - TAIL_BYTES), TAIL_BYTES);
  const word = (at: number): number => ((tail.at = at), tail.number("u4"));
  let end = tail.bytes.length - 22;
  while (end >= 0 && word(end) !== SIGNATURES.end) end--;
  if (end < 0) throw damaged(source.path, "The archive has no directory.");
  let [length, offset] = [word(end + 12), word(end + 16)];
  if (end >= 20 && word(end - 20) === SIGNATURES.locator64) {
    tail.at = end - 12;
    [length, offset] = (await readerAt(source, Math.min(source.size, tail.number("u8") + 40), 16)).numbers("u8", 2);
  }
  if (length > MAX_DIRECTORY_BYTES || offset + length > source.size)
    throw damaged(source.path, "The archive's directory lies outside it.");
  return readerAt(source, offset, length);
}

export async function archiveMembers(source: ByteSource): Promise<ArchiveEntry[]> {
  const directory = await directoryOf(source);
  const members: ArchiveEntry[] = [];
  while (directory.left > 0 && directory.number("u4") === SIGNATURES.entry) {
    const method = directory.numbers("u2", 8)[3];
    const [packed32, size32] = directory.numbers("u4", 2);
    const [nameLength, extraLength, commentLength] = directory.numbers("u2", 7);
    const offset32 = directory.number("u4");
    const name = new TextDecoder().decode(directory.take(nameLength));
    const extra = new ByteReader(directory.take(extraLength), source.path, true);
    directory.skip(commentLength);
    const fields = [size32, packed32, offset32];
    if (fields.includes(OVERFLOW)) {
      while (extra.number("u2") !== 1) extra.skip(extra.number("u2"));
      extra.skip(2);
    }
    const [size, packed, offset] = fields.map((value) => (value === OVERFLOW ? extra.number("u8") : value));
    members.push({
      name,
      size,
      async *open(task = quietTask) {
        if ((method !== STORED && method !== DEFLATED) || offset + packed > source.size)
          throw damaged(source.path, "A file in the archive is cut short, or is packed in an unknown way.");
        const [localName, localExtra] = (await readerAt(source, offset + 26, 4)).numbers("u2", 2);
        const chunks = chunksOf(source, task, offset + 30 + localName + localExtra, packed);
        yield* method === STORED ? chunks : expanded(chunks, "deflate", source.path);
      },
    });
  }
  return members;
}
