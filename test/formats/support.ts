import { posix } from "node:path";
import { expect } from "vitest";
import { InputError } from "../../core/errors.js";
import { bytesSource, type Files } from "../../core/formats/files.js";

export type Content = string | Uint8Array;
export type Contents = Record<string, Content>;

export const bytesOf = (content: Content) =>
  typeof content === "string" ? new TextEncoder().encode(content) : content;

/** A file system in memory, with relative paths. */
export function memoryFiles(contents: Contents): Files {
  const within = (folder: string) =>
    Object.keys(contents).flatMap((path) =>
      folder === "." || path.startsWith(`${folder}/`) ? posix.relative(folder, path).split("/")[0] : [],
    );
  const read = async (file: string) => {
    if (Object.hasOwn(contents, file)) return new Uint8Array(bytesOf(contents[file]));
    throw new InputError({ file, cause: "There is no such file.", remedy: "Check the spelling." });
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

/** The message of the `InputError` that the action must throw. */
export async function refusalOf(action: () => unknown) {
  const outcome = await (async () => action())().catch((error) => error);
  expect(outcome).toBeInstanceOf(InputError);
  return (outcome as InputError).message;
}

export function expectClose(actual: ArrayLike<number> | undefined, expected: ArrayLike<number>, tolerance: number) {
  expect(actual?.length).toBe(expected.length);
  const misses = Array.from(actual ?? [], (value, i) => Math.abs(value - expected[i]));
  expect(misses.reduce((a, b) => Math.max(a, b), 0)).toBeLessThanOrEqual(tolerance);
}

const utf16 = (text: string) => Buffer.from(text, "utf16le");

/** The ways in which editors and systems save the same text. */
export const SAVED_AS: Record<string, (text: string) => Content> = {
  "UTF-8 with a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16": (text) => utf16(`\ufeff${text.replaceAll("\n", "\r\n")}`),
  "big-endian UTF-16": (text) => utf16(`\ufeff${text}`).swap16(),
  "UTF-16 without a mark": utf16,
  "UTF-32": (text) => new Uint8Array(Uint32Array.from(`\ufeff${text}`, (letter) => letter.codePointAt(0)!).buffer),
  "Windows line ends": (text) => text.replaceAll("\n", "\r\n"),
  "old Mac line ends": (text) => text.replaceAll("\n", "\r"),
  "no last line end": (text) => text.trimEnd(),
  "trailing spaces and blank lines": (text) => `${text.replaceAll("\n", " \n")}\n\n`,
};
