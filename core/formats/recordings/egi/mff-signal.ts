import { ByteReader } from "../../binary/bytes.js";
import type { ByteSource } from "../../files.js";
import { damaged } from "../../messages.js";
import { MAX_CHANNELS } from "../channels.js";
import { matrixSlab, type Slab } from "../samples/slabs.js";
import { checkRate } from "../stored.js";

const FLAG_BYTES = 4;
const FLAGS_AT_ONCE = 4096;

interface BlockHeader {
  readonly bytes: number;
  readonly dataBytes: number;
  readonly channels: number;
  readonly rateHz: number;
}

async function readHeader(source: ByteSource, at: number): Promise<BlockHeader> {
  const { path } = source;
  const [flag, bytes, dataBytes, channels] = new ByteReader(await source.read(at, 16), path, true).numbers("u4", 4);
  const isSound = flag === 1 && channels > 0 && channels <= MAX_CHANNELS && bytes >= 16 + 8 * channels;
  if (!isSound || dataBytes === 0 || dataBytes % (4 * channels) !== 0 || at + bytes + dataBytes > source.size)
    throw damaged(path, `The block of samples at byte ${at} is malformed or incomplete.`);
  // Each channel has its bits in the low byte of a word, and its rate above them.
  const words = new ByteReader(await source.read(at + 16 + 4 * channels, 4 * channels), path, true).numbers(
    "u4",
    channels,
  );
  if (words.some((word) => word !== words[0] || word % 256 !== 32))
    throw damaged(path, "Its channels are not all 32-bit numbers at one rate.");
  return { bytes, dataBytes, channels, rateHz: checkRate(words[0] >>> 8, path) };
}

/** How many blocks from `at` on have a flag of 0, which means "as the last one". */
async function countRepeats(source: ByteSource, at: number, stride: number): Promise<number> {
  const most = Math.floor((source.size - at) / stride);
  let count = 0;
  for (let batch = 1; count < most; batch = Math.min(2 * batch, FLAGS_AT_ONCE)) {
    const flags = await source.gather(at + count * stride, FLAG_BYTES, stride, Math.min(batch, most - count));
    const set = flags.findIndex((byte) => byte !== 0);
    if (set >= 0) return count + Math.floor(set / FLAG_BYTES);
    count += Math.min(batch, most - count);
  }
  return count;
}

/** The layout of an MFF signal file: blocks of channels by samples, each after a header or a flag. */
export async function readMffSignal(source: ByteSource): Promise<{ slabs: Slab[]; channels: number; rateHz: number }> {
  const slabs: Slab[] = [];
  const { channels, rateHz } = await readHeader(source, 0);
  for (let at = 0; at < source.size;) {
    const header = await readHeader(source, at);
    if (header.channels !== channels || header.rateHz !== rateHz)
      throw damaged(source.path, `Its channels or its rate change at byte ${at}.`);
    const [offset, blockStride] = [at + header.bytes, FLAG_BYTES + header.dataBytes];
    const repeats = await countRepeats(source, offset + header.dataBytes, blockStride);
    const samples = header.dataBytes / 4 / channels;
    const block = matrixSlab(source, { offset, type: "f4", littleEndian: true, channels, samples, byChannel: true });
    slabs.push({ ...block, blocks: 1 + repeats, blockStride });
    at = offset + header.dataBytes + repeats * blockStride;
  }
  return { slabs, channels, rateHz };
}
