import { randomBytes } from "node:crypto";
import { existsSync, readSync } from "node:fs";
import * as fs from "node:fs/promises";
import * as path from "node:path";
import { InputError } from "../core/errors.js";
import type { ByteSource, Files } from "../core/formats/files.js";
import { codeOf, HELD, remove, whenFree } from "./held.js";
import { uninterrupted } from "./interruption.js";

const EXPLANATIONS: Record<string, [cause: string, remedy: string]> = {
  ENOENT: ["There is no such file or folder.", "Check the spelling. Paths in a study are relative to the study file."],
  ENOTDIR: ["Part of this path is a file, not a folder.", "Check the path."],
  EEXIST: ["Part of this path is a file, not a folder.", "Choose another path."],
  EISDIR: ["This is a folder, not a file.", "Name a file."],
  EACCES: ["Permission was denied.", "Change the permissions, or use another place."],
  EPERM: ["Permission was denied.", "Change the permissions, or use another place."],
  EBUSY: [HELD.cause, HELD.remedy],
  EROFS: ["The disk is read-only.", "Choose another place."],
  ENOSPC: ["The disk is full.", "Free some space, or choose another disk."],
  EDQUOT: ["The disk quota is used up.", "Free some space, or choose another disk."],
  EFBIG: ["The file is larger than this disk or this session allows.", "Choose another disk, or lift the limit."],
  ELOOP: ["The path's links form a loop.", "Name the file itself."],
  ENAMETOOLONG: ["The path is too long.", "Use a shorter one."],
  ERR_INVALID_ARG_VALUE: ["This is not a valid path.", "Check it for stray characters."],
  ERR_FS_FILE_TOO_LARGE: [
    "The file is larger than 2 GiB, the limit for this kind of file.",
    "Check that it is the right one.",
  ],
};

/** An `InputError` for a failure of the file system that a user can mend. Any other error stays as it is. */
export function explainFailure(error: unknown, file = (error as NodeJS.ErrnoException | undefined)?.path): unknown {
  const explanation = EXPLANATIONS[codeOf(error)];
  return explanation && file !== undefined
    ? new InputError({ file, cause: explanation[0], remedy: explanation[1] })
    : error;
}

/** Runs an operation on a file, with its failures explained. */
async function explained<T>(file: string, operation: () => Promise<T>): Promise<T> {
  try {
    return await operation();
  } catch (error) {
    throw explainFailure(error, file);
  }
}

/** A study or a table that was written on Windows has backslashes in its paths. */
function join(folder: string, relative: string): string {
  if (path.isAbsolute(relative)) return relative;
  const literal = path.join(folder, relative);
  return relative.includes("\\") && !existsSync(literal) ? path.join(folder, relative.replaceAll("\\", "/")) : literal;
}

/** The size of a file. Devices and pipes are refused, as reading one may never end. */
async function sizeOf(file: string): Promise<number> {
  const stats = await explained(file, () => fs.stat(file));
  if (stats.isFile()) return stats.size;
  const cause = stats.isDirectory() ? EXPLANATIONS.EISDIR[0] : "This is a device or a pipe, not a file.";
  throw new InputError({ file, cause, remedy: "Name a file." });
}

/** Each read opens the file anew, so that nothing has to be closed. */
async function open(file: string): Promise<ByteSource> {
  const size = await sizeOf(file);
  const read = async (offset: number, length: number): Promise<Uint8Array> => {
    const bytes = new Uint8Array(Math.max(0, Math.min(length, size - offset)));
    const handle = await fs.open(file);
    try {
      let done = 0;
      while (done < bytes.length) {
        const { bytesRead } = await handle.read(bytes, done, Math.min(bytes.length - done, 2 ** 30), offset + done);
        if (bytesRead === 0) break;
        done += bytesRead;
      }
      return bytes.subarray(0, done);
    } finally {
      await handle.close();
    }
  };
  // A day of EDF+ has 86,400 small pieces of annotations. Waiting for each in turn would take many times as long.
  const gather: ByteSource["gather"] = async (offset, length, stride, count) => {
    const pieces = new Uint8Array(length * count);
    const handle = await fs.open(file);
    try {
      for (let i = 0; i < count; i++) readSync(handle.fd, pieces, i * length, length, offset + i * stride);
      return pieces;
    } finally {
      await handle.close();
    }
  };
  return {
    path: file,
    size,
    read: (...range) => explained(file, () => read(...range)),
    gather: (...pieces) => explained(file, () => gather(...pieces)),
  };
}

export const nodeFiles: Files = {
  async read(file) {
    await sizeOf(file);
    const buffer = await explained(file, () => fs.readFile(file));
    return new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.length);
  },
  open,
  async kind(file) {
    const stats = await fs.stat(file).catch(() => undefined);
    return stats === undefined ? "missing" : stats.isDirectory() ? "folder" : "file";
  },
  list: async (folder) => (await explained(folder, () => fs.readdir(folder))).sort(),
  folderOf: (file) => path.dirname(file),
  join,
};

export interface TrackedFiles extends Files {
  /** The files that were read. No output may replace one. */
  readonly inputs: ReadonlySet<string>;
  /** The paths that were looked for, and the folders that were listed: where a side file would be found. */
  readonly searched: ReadonlySet<string>;
}

export function trackedFiles(): TrackedFiles {
  const [inputs, searched] = [new Set<string>(), new Set<string>()];
  return {
    ...nodeFiles,
    inputs,
    searched,
    read: (file) => (inputs.add(file), nodeFiles.read(file)),
    open: (file) => (inputs.add(file), nodeFiles.open(file)),
    kind: (file) => (searched.add(file), nodeFiles.kind(file)),
    list: (folder) => (searched.add(folder), nodeFiles.list(folder)),
  };
}

/** On Windows, a table that is open in Excel could not be replaced when the work is done. Opening it changes nothing. */
async function checkReplaceable(file: string): Promise<void> {
  await sizeOf(file);
  await whenFree(file, () =>
    fs.open(file, "r+").then(
      (handle) => handle.close(),
      // A file that may not be written to may yet be replaced.
      (error: NodeJS.ErrnoException) => (error.code === "EBUSY" ? Promise.reject(error) : undefined),
    ),
  );
}

/** Refuses, before the work starts, outputs that could not be written or that would replace an input or each other. */
export async function checkOutputs(outputs: readonly string[], inputs: Iterable<string>): Promise<void> {
  const identity = (file: string): Promise<string> => fs.realpath(file).catch(() => path.resolve(file));
  const taken = new Set(await Promise.all([...inputs].map(identity)));
  for (const file of outputs) {
    if (file === "" || file.endsWith("/") || file.endsWith(path.sep))
      throw new InputError({ file: file || '""', cause: "This is no name for a file.", remedy: "Name a file." });
    const target = await identity(file);
    if (taken.has(target)) {
      throw new InputError({
        file,
        cause: "This file is an input, or another output.",
        remedy: "Choose another name.",
      });
    }
    taken.add(target);
    if ((await nodeFiles.kind(file)) !== "missing") await checkReplaceable(file);
    let folder = path.dirname(target);
    while ((await nodeFiles.kind(folder)) === "missing" && folder !== path.dirname(folder))
      folder = path.dirname(folder);
    await explained(file, () => fs.access(`${folder}${path.sep}.`, fs.constants.W_OK));
  }
}

/**
 * Writes the whole file or nothing: an earlier version survives a kill or a full disk. Makes missing folders. A file that
 * is replaced keeps its permissions, so a private one stays private.
 */
export async function writeAtomically(
  file: string,
  content: string | Uint8Array | Iterable<Uint8Array>,
): Promise<void> {
  const draft = path.join(path.dirname(file), `.headfield-${randomBytes(6).toString("hex")}.part`);
  const write = async (): Promise<void> => {
    await fs.mkdir(path.dirname(file), { recursive: true });
    try {
      const mode = (await fs.stat(file).catch(() => undefined))?.mode;
      await fs.writeFile(draft, content, { flush: true, mode });
      // The umask may have taken some away. A disk without permissions may refuse, and has none to lose.
      if (mode !== undefined) await fs.chmod(draft, mode).catch(() => undefined);
      await whenFree(file, () => fs.rename(draft, file));
    } catch (error) {
      // The first failure is the one to tell of.
      await remove(draft).catch(() => undefined);
      throw error;
    }
  };
  await explained(file, () => uninterrupted(write));
}
