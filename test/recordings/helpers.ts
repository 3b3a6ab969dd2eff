import { posix } from "node:path";
import fc from "fast-check";
import { InputError } from "../../core/errors.js";
import { bytesSource, type Files } from "../../core/formats/files.js";
import { openRecording, type OpenOptions } from "../../core/formats/recordings/index.js";
import type { Recording } from "../../core/signal/recording.js";
import { listeningTask } from "../support/run.js";

export type Contents = Record<string, string | Uint8Array>;

/** A file system in memory, with relative paths. */
export function memoryFiles(contents: Contents): Files {
  const within = (folder: string) =>
    Object.keys(contents).flatMap((path) =>
      folder === "." || path.startsWith(`${folder}/`) ? posix.relative(folder, path).split("/")[0] : [],
    );
  const read = async (file: string) => {
    if (!Object.hasOwn(contents, file))
      throw new InputError({ file, cause: "There is no such file.", remedy: "Check the path." });
    const content = contents[file];
    return typeof content === "string" ? new TextEncoder().encode(content) : new Uint8Array(content);
  };
  return {
    read,
    open: async (path) => bytesSource(path, await read(path)),
    kind: async (path) => (Object.hasOwn(contents, path) ? "file" : within(path).length > 0 ? "folder" : "missing"),
    list: async (folder) => [...new Set(within(folder))].sort(),
    folderOf: posix.dirname,
    join: posix.join,
  };
}

/** Opens the first of the files, or `options.path`, and keeps what was said about it. */
export async function openFrom(contents: Contents, options: OpenOptions & { path?: string } = {}) {
  const task = listeningTask();
  const recording = await openRecording(memoryFiles(contents), options.path ?? Object.keys(contents)[0], options, task);
  return { ...recording, warnings: task.warnings, notes: task.notes };
}

/** All segments of one channel, joined. */
export async function wholeChannel(recording: Recording, channel: number) {
  const pieces = await Promise.all(
    recording.segments.map(({ duration }, segment) => {
      const count = Math.round(duration * recording.channels[channel].rateHz);
      return recording.read({ segment, first: 0, count, channels: [channel] });
    }),
  );
  return pieces.flatMap(([values]) => Array.from(values));
}

/** Every channel, rounded to a thousandth of a microvolt. */
export function microvolts(recording: Recording) {
  const rounded = (volts: number) => Math.round(volts * 1e9) / 1e3 + 0;
  return Promise.all(
    recording.channels.map(async (_, channel) => (await wholeChannel(recording, channel)).map(rounded)),
  );
}

const EXTREMES = [
  [0],
  [0xff],
  [0x7f, 0xff, 0xff, 0xff],
  [0xff, 0xff, 0xff, 0x7f],
  [0xff, 0xff, 0xff, 0xff],
  [0, 0, 0, 0],
  [0, 0, 0, 1],
];
const WORDS = ["-1", "0", "99999999", "1e308", "1e-300", "NaN", ".5", "\n", " ", ",", "=", "<", "\x14"];

/** The same files after a few cuts, overwrites and insertions. */
export function damage(contents: Contents) {
  const patch = fc.oneof(
    fc.uint8Array({ minLength: 1, maxLength: 3 }),
    fc.constantFrom(...EXTREMES.map((bytes) => Uint8Array.from(bytes))),
    fc.constantFrom(...WORDS.map((word) => new TextEncoder().encode(word))),
  );
  const edit = fc.record({
    file: fc.constantFrom(...Object.keys(contents)),
    place: fc.noBias(fc.nat(1e6)),
    patch,
    how: fc.constantFrom("overwrite", "overwrite", "overwrite", "overwrite", "insert", "cut"),
  });
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) => {
    const damaged = { ...contents };
    for (const { file, place, patch, how } of edits) {
      const bytes = Buffer.from(damaged[file]);
      const at = place % (bytes.length + 1);
      const rest = how === "cut" ? [] : [patch, bytes.subarray(how === "insert" ? at : at + patch.length)];
      damaged[file] = Buffer.concat([bytes.subarray(0, at), ...rest]);
    }
    return damaged;
  });
}

/** Fails on any error but a refusal. */
export async function readOrRefused(reading: Promise<unknown>) {
  await reading.catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
  });
}

/** HEADFIELD_FUZZ_RUNS asks for a longer search. */
export const FUZZ_RUNS = Number(process.env.HEADFIELD_FUZZ_RUNS ?? 300);
