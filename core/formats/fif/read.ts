import { InputError } from "../../errors.js";
import { viewOf } from "../binary/bytes.js";
import { gunzip, isGzip } from "../binary/compression.js";
import { bytesSource, type ByteSource, type Files } from "../files.js";
import { followStubs } from "../links.js";
import { damagedFif, FifBlock, TAG_HEADER_BYTES } from "./block.js";
import { BLOCK, TAG, TYPE } from "./codes.js";

const READ_AHEAD_BYTES = 1 << 16;
/** Between smaller buffers, a few other tags might add up to a whole stride and go unseen. */
const MIN_REPEATED_BYTES = 4096;
const MAX_DEPTH = 64;
const LAST_TAG = -1;

/** Every FIF file starts with its identifier. */
export function startsAsFif(start: Uint8Array): boolean {
  return start.length >= 8 && viewOf(start).getInt32(0) === TAG.fileId && viewOf(start).getInt32(4) === TYPE.id;
}

/** Serves many small, ascending reads from few large ones. */
function readingAhead(source: ByteSource): ByteSource["read"] {
  let start = 0;
  let held: Uint8Array = new Uint8Array(0);
  return async (offset, length) => {
    if (offset < start || offset + length > start + held.length) {
      held = await source.read(offset, Math.max(length, READ_AHEAD_BYTES));
      start = offset;
    }
    return held.subarray(offset - start, offset - start + length);
  };
}

/**
 * How many buffers with this header lie end to end from `at`. Whatever else comes between two buffers shifts all later
 * ones off the stride, so a bisection finds the last one without visiting a day's worth of tags.
 */
async function buffersInRow(source: ByteSource, at: number, header: Uint8Array, stride: number): Promise<number> {
  let [known, most] = [1, Math.floor((source.size - at) / stride)];
  for (let step = 1; known < most; step *= 2) {
    const count = Math.min(known + step, Math.ceil((known + most) / 2));
    const found = await source.read(at + (count - 1) * stride, TAG_HEADER_BYTES);
    if (header.every((byte, i) => byte === found[i])) known = count;
    else most = count - 1;
  }
  return known;
}

async function readTree(source: ByteSource): Promise<FifBlock> {
  const { path } = source;
  const read = readingAhead(source);
  if (!startsAsFif(await read(0, 8))) {
    throw new InputError({
      file: path,
      cause: "This is not a FIF file: it does not start with a file identifier.",
      remedy: "Check that it is the file that you meant, and that it was copied whole.",
    });
  }
  const open = [new FifBlock(path, BLOCK.root)];
  const visited = new Set<number>();
  for (let at = 0; at + TAG_HEADER_BYTES <= source.size;) {
    if (visited.has(at)) throw damagedFif(path, "its tags form a loop");
    visited.add(at);
    const header = await read(at, TAG_HEADER_BYTES);
    const [kind, type, size, next] = [0, 4, 8, 12].map((field) => viewOf(header).getInt32(field));
    const offset = at + TAG_HEADER_BYTES;
    if (size < 0 || offset + size > source.size) throw damagedFif(path, `the tag at byte ${at} runs past the end`);
    const isBuffer = kind === TAG.dataBuffer;
    const data = isBuffer ? new Uint8Array(0) : await read(offset, size);
    const mayRepeat = isBuffer && next === 0 && size >= MIN_REPEATED_BYTES;
    const buffers = mayRepeat ? await buffersInRow(source, at, header, TAG_HEADER_BYTES + size) : 1;
    const current = open[open.length - 1];
    if (kind === TAG.blockStart) {
      if (size < 4 || open.length > MAX_DEPTH) throw damagedFif(path, `the block at byte ${at} is malformed`);
      open.push(new FifBlock(path, viewOf(data).getInt32(0)));
      current.blocks.push(open[open.length - 1]);
    } else if (kind === TAG.blockEnd) {
      if (open.length > 1) open.pop();
    } else current.tags.push({ kind, type, offset, size, data, buffers });
    if (next <= LAST_TAG) break;
    at = next > 0 ? next : at + buffers * (TAG_HEADER_BYTES + size);
  }
  if (open.length > 1) throw damagedFif(path, "it ends inside a block");
  return open[0];
}

/** The tree of a `.fif` or `.fif.gz` file, and the bytes from which its buffers of raw samples can be read. */
export async function openFif(files: Files, path: string): Promise<{ root: FifBlock; source: ByteSource }> {
  let source = await files.open(path);
  if (isGzip(await source.read(0, 2))) source = bytesSource(path, gunzip(await files.read(path), path));
  return { root: await readTree(source), source };
}

export async function readFif(files: Files, path: string): Promise<FifBlock> {
  return (await openFif(files, await followStubs(files, path))).root;
}
