import { InputError } from "../../../errors.js";
import { viewOf } from "../../binary/bytes.js";
import type { ByteSource } from "../../files.js";

/** No single read is much larger than this, however long the window. */
const CHUNK_BYTES = 1 << 22;

const SAMPLE_TYPES = ["i2", "u2", "i3", "i4", "u4", "f4", "f8"] as const;
export type SampleType = (typeof SAMPLE_TYPES)[number];

export function isSampleType(type: string): type is SampleType {
  return SAMPLE_TYPES.some((known) => known === type);
}

export function sampleBytes(type: SampleType): number {
  return Number(type[1]);
}

/** Equal blocks of samples at equal distances in a file, as HDF5's hyperslab. A binary recording is a list of these. */
export interface Slab {
  readonly source: ByteSource;
  readonly type: SampleType;
  readonly littleEndian: boolean;
  readonly blocks: number;
  /** Of each channel, in one block. */
  readonly samples: number;
  /** In bytes: from block to block, and from one sample of a channel to its next within a block. */
  readonly blockStride: number;
  readonly sampleStride: number;
  /** Where a channel's first sample lies in the file. */
  start(channel: number): number;
}

/** Stored numbers, one array for each channel. Samples count through the file, ignoring its gaps. */
export type StoredSamples = (first: number, count: number, channels: readonly number[]) => Promise<Float64Array[]>;

export interface MatrixLayout {
  readonly offset: number;
  readonly type: SampleType;
  readonly littleEndian: boolean;
  readonly channels: number;
  readonly samples: number;
  /** Whether each channel's samples lie together, as opposed to each instant's channels. */
  readonly byChannel?: boolean;
}

/** One matrix of channels by samples. */
export function matrixSlab(source: ByteSource, layout: MatrixLayout): Slab {
  const { offset, type, littleEndian, channels, samples, byChannel } = layout;
  const size = sampleBytes(type);
  return {
    source,
    type,
    littleEndian,
    blocks: 1,
    samples,
    blockStride: size * channels * samples,
    sampleStride: byChannel ? size : size * channels,
    start: (channel) => offset + channel * size * (byChannel ? samples : 1),
  };
}

/** Reads the number at a byte offset. Only BDF has 24 bits, and they are little-endian. */
function sampleReader(bytes: Uint8Array, type: SampleType, littleEndian: boolean): (at: number) => number {
  const view = viewOf(bytes);
  switch (type) {
    case "i2":
      return (at) => view.getInt16(at, littleEndian);
    case "u2":
      return (at) => view.getUint16(at, littleEndian);
    case "i3":
      return (at) => view.getUint16(at, true) | (view.getInt8(at + 2) << 16);
    case "i4":
      return (at) => view.getInt32(at, littleEndian);
    case "u4":
      return (at) => view.getUint32(at, littleEndian);
    case "f4":
      return (at) => view.getFloat32(at, littleEndian);
    case "f8":
      return (at) => view.getFloat64(at, littleEndian);
  }
}

async function readChunk(slab: Slab, first: number, channels: readonly number[], into: Float64Array[]): Promise<void> {
  const { source, samples, blockStride, sampleStride } = slab;
  const along = (sample: number): number =>
    Math.floor(sample / samples) * blockStride + (sample % samples) * sampleStride;
  const starts = channels.map((channel) => slab.start(channel));
  const from = Math.min(...starts) + along(first);
  const length = Math.max(...starts) + along(first + into[0].length - 1) + sampleBytes(slab.type) - from;
  if (length > 4 * CHUNK_BYTES && channels.length > 1) {
    for (const [k, channel] of channels.entries()) await readChunk(slab, first, [channel], [into[k]]);
    return;
  }
  const bytes = await source.read(from, length);
  if (bytes.length < length) {
    throw new InputError({
      file: source.path,
      cause: "The file ends before the samples that it promises.",
      remedy: "Copy it again, and do not change it while it is being read.",
    });
  }
  const sample = sampleReader(bytes, slab.type, slab.littleEndian);
  into.forEach((values, k) => {
    for (let i = 0; i < values.length;) {
      const blockEnd = Math.min(values.length, i + samples - ((first + i) % samples));
      for (let at = starts[k] + along(first + i) - from; i < blockEnd; at += sampleStride) values[i++] = sample(at);
    }
  });
}

export function storedInSlabs(slabs: readonly Slab[]): StoredSamples {
  return async (first, count, channels) => {
    const values = channels.map(() => new Float64Array(count));
    let slabStart = 0;
    for (const slab of channels.length > 0 ? slabs : []) {
      const slabEnd = slabStart + slab.blocks * slab.samples;
      const end = Math.min(first + count, slabEnd);
      const step = Math.ceil((CHUNK_BYTES * slab.samples) / slab.blockStride);
      for (let at = Math.max(first, slabStart); at < end; at += step) {
        const into = values.map((all) => all.subarray(at - first, Math.min(at + step, end) - first));
        await readChunk(slab, at - slabStart, channels, into);
      }
      slabStart = slabEnd;
    }
    return values;
  };
}

/** For samples that are in memory already. */
export function storedInMemory(sample: (channel: number, index: number) => number): StoredSamples {
  return (first, count, channels) =>
    Promise.resolve(channels.map((channel) => new Float64Array(count).map((_, i) => sample(channel, first + i))));
}
