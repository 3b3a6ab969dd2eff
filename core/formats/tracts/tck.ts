// MRtrix's tracks: a text header, then points in world millimetres. NaN ends a streamline, and infinity the file.
import type { Task } from "../../task.js";
import { latin1 } from "../../words.js";
import { concatenate } from "../binary/bytes.js";
import { damaged } from "../messages.js";
import type { ByteStream } from "./stream.js";
import type { StreamlineBuffer } from "./streamline.js";

export const TCK_MAGIC = "mrtrix tracks";
const MAX_HEADER_BYTES = 2 ** 20;

export async function readTck(stream: ByteStream, path: string, buffer: StreamlineBuffer, task: Task): Promise<void> {
  await stream.fetch(MAX_HEADER_BYTES);
  const text = latin1(stream.bytes.subarray(0, MAX_HEADER_BYTES));
  const header = text.slice(0, Math.max(0, text.search(/^END\s*$/m)));
  const offset = Number(/^file:\s*\.\s+(\d+)/m.exec(header)?.[1]);
  const [, bits, order] = /^datatype:\s*Float(32|64)(LE|BE)?\s*$/im.exec(header) ?? [];
  if (!bits || !(offset > header.length && offset <= stream.bytes.length))
    throw damaged(path, 'The TCK header lacks its "END", a floating-point "datatype" or the "file" offset.');
  const [step, little] = [(3 * Number(bits)) / 8, order?.toUpperCase() !== "BE"];
  stream.at = offset;
  let isEnded = false;
  while (!isEnded && (await stream.fetch(step))) {
    const { view } = stream;
    const read = (at: number): number => (step === 12 ? view.getFloat32(at, little) : view.getFloat64(at, little));
    for (; !isEnded && stream.holds(step); stream.at += step) {
      const x = read(stream.at);
      if (Number.isFinite(x)) buffer.add(x, read(stream.at + step / 3), read(stream.at + (2 * step) / 3));
      else if (Number.isNaN(x) || !buffer.isEmpty) buffer.end();
      isEnded = Math.abs(x) === Infinity;
    }
  }
  const stated = Number(/^count:\s*(\d+)/m.exec(header)?.[1] ?? 0);
  if (!isEnded && (!buffer.isEmpty || buffer.count < stated))
    throw damaged(path, `The file is cut short after ${buffer.count} streamlines.`);
  if (buffer.count < stated)
    task.warn(`${path}: Its header counts ${stated} streamlines, and it holds ${buffer.count}.`);
}

/** Lines in metres as a TCK file. */
export function writeTck(lines: readonly Float64Array[]): Uint8Array {
  const offset = 96;
  const header = `${TCK_MAGIC}\ncount: ${lines.length}\ndatatype: Float32LE\nfile: . ${offset}\nEND\n`;
  const numbers = lines.flatMap((line) => [...line.map((metres) => 1e3 * metres), NaN, NaN, NaN]);
  numbers.push(Infinity, Infinity, Infinity);
  const body = new DataView(new ArrayBuffer(4 * numbers.length));
  numbers.forEach((value, i) => body.setFloat32(4 * i, value, true));
  return concatenate([new TextEncoder().encode(header.padEnd(offset, "\0")), new Uint8Array(body.buffer)]);
}
