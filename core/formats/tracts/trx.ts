// TRX: a ZIP archive or a folder, with all points in world millimetres and the index of each streamline's first point.
import { InputError } from "../../errors.js";
import { quietTask, type Task } from "../../task.js";
import type { Files } from "../files.js";
import { damaged } from "../messages.js";
import type { ArchiveEntry } from "./archive.js";
import { ByteStream, chunksOf } from "./stream.js";
import { MAX_POINTS, type StreamlineBuffer } from "./streamline.js";

const POSITIONS = /(?:^|\/)positions\.3\.float(16|32|64)$/;
const OFFSETS = /(?:^|\/)offsets(?:\.1)?\.u?int(32|64)$/;

export async function folderMembers(files: Files, folder: string): Promise<ArchiveEntry[]> {
  const names = (await files.list(folder)).filter((name) => POSITIONS.test(name) || OFFSETS.test(name));
  return Promise.all(
    names.map(async (name) => {
      const source = await files.open(files.join(folder, name));
      return { name, size: source.size, open: (task = quietTask) => chunksOf(source, task) };
    }),
  );
}

/** The value of each of the 65,536 half-precision numbers. */
function halfValues(): Float32Array {
  return new Float32Array(2 ** 16).map((_, bits) => {
    const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
    const size = exponent === 31 ? NaN : exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15);
    return bits >> 15 ? -size : size;
  });
}

function floatReader(stream: ByteStream, width: number): (at: number) => number {
  if (width === 8) return (at) => stream.view.getFloat64(at, true);
  if (width === 4) return (at) => stream.view.getFloat32(at, true);
  const halves = halfValues();
  return (at) => halves[stream.view.getUint16(at, true)];
}

export async function readTrx(
  members: ArchiveEntry[],
  path: string,
  buffer: StreamlineBuffer,
  task: Task,
): Promise<void> {
  const [points, starts] = [POSITIONS, OFFSETS].map((pattern) => {
    const member = members.find(({ name }) => pattern.test(name) && !/(^|\/)(dp[svg]|groups)\//.test(name));
    if (member) return { ...member, width: Number(pattern.exec(member.name)?.[1]) / 8 };
    const cause = 'It has no "positions" or no "offsets", so it is no TRX tractogram, or an empty one.';
    throw new InputError({ file: path, cause, remedy: "Name a .tck, .trk or .trx file." });
  });
  const [positions, offsets] = [new ByteStream(points.open(task)), new ByteStream(starts.open())];
  const [{ width }, total] = [points, points.size / (3 * points.width)];
  const read = floatReader(positions, width);
  // The last offset may be the number of points, or that of the last streamline's first point.
  for (let done = 0, isFirst = true; done < total; isFirst = false) {
    let end = total;
    if (offsets.holds(starts.width) || (await offsets.fetch(starts.width))) {
      const { view, at } = offsets;
      end = view.getUint32(at, true) + (starts.width === 8 ? 2 ** 32 * view.getUint32(at + 4, true) : 0);
      offsets.at += starts.width;
    }
    if (isFirst && end === 0) continue;
    if (isFirst || end < done || end > total || end - done > MAX_POINTS || !Number.isInteger(end))
      throw damaged(path, `The offsets do not fit the points, at streamline ${buffer.count} (counting from 0).`);
    const length = 3 * width * (end - done);
    if (!positions.holds(length) && !(await positions.fetch(length)))
      throw damaged(path, `The file is cut short after ${buffer.count} streamlines.`);
    for (; done < end; done++, positions.at += 3 * width)
      buffer.add(read(positions.at), read(positions.at + width), read(positions.at + 2 * width));
    buffer.end();
  }
}
