// Tractograms run to many gigabytes, so they are read from front to back through a small window.
import { Gunzip, Inflate } from "fflate";
import { checkpoint, type Task } from "../../task.js";
import { concatenate } from "../binary/bytes.js";
import type { ByteSource } from "../files.js";
import { damaged } from "../messages.js";

export type Chunks = AsyncGenerator<Uint8Array, void>;

const READ_BYTES = 2 ** 22;
/** Deflate expands at most 1032 times, so a step gives at most 33 MiB. */
const INFLATE_BYTES = 2 ** 15;

/** Part of a file, with progress. */
export async function* chunksOf(source: ByteSource, task: Task, start = 0, length = source.size - start): Chunks {
  for (let done = 0; done < length; done += READ_BYTES) {
    await checkpoint(task, "Reading the tracts", done / length);
    yield await source.read(start + done, Math.min(READ_BYTES, length - done));
  }
}

export async function* expanded(chunks: Chunks, format: "gzip" | "deflate", path: string): Chunks {
  const parts: Uint8Array[] = [];
  const stream = new (format === "gzip" ? Gunzip : Inflate)((part: Uint8Array) => void parts.push(part));
  const push = (bytes: Uint8Array): Uint8Array[] => {
    try {
      stream.push(bytes, bytes.length === 0);
    } catch {
      throw damaged(path, "The compressed data are damaged or end too soon.");
    }
    return parts.splice(0);
  };
  for await (const chunk of chunks)
    for (let at = 0; at < chunk.length; at += INFLATE_BYTES) yield* push(chunk.subarray(at, at + INFLATE_BYTES));
  yield* push(new Uint8Array());
}

export class ByteStream {
  bytes: Uint8Array = new Uint8Array();
  view: DataView = new DataView(this.bytes.buffer);
  /** The next byte of `bytes` to read. */
  at = 0;

  constructor(private readonly chunks: Chunks) {}

  /** Whether so many bytes are in the window. Asking this first saves an `await` for each streamline. */
  holds(length: number): boolean {
    return this.at + length <= this.bytes.length;
  }

  /** Brings so many bytes into the window, or all that are left and gives false. */
  async fetch(length: number): Promise<boolean> {
    const parts = [this.bytes.subarray(this.at)];
    for (let size = parts[0].length; size < length;) {
      const { done, value } = await this.chunks.next();
      if (done) break;
      parts.push(value);
      size += value.length;
    }
    if (parts.length > 1) {
      this.bytes = concatenate(parts);
      this.view = new DataView(this.bytes.buffer);
      this.at = 0;
    }
    return this.holds(length);
  }
}
