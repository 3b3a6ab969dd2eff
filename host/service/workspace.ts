// The app's own folder: recent studies, and the files of studies that have no folder yet. It holds the drafts too.
import { randomUUID } from "node:crypto";
import { createWriteStream } from "node:fs";
import { mkdir, readdir, readFile, stat } from "node:fs/promises";
import { basename, join, relative, resolve, sep } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import envPaths from "env-paths";
import * as z from "zod";
import { InputError } from "../../core/errors.js";
import { writeAtomically } from "../files.js";
import { remove } from "../held.js";
import { pathsOf } from "./study-paths.js";
import type { Draft } from "./views.js";

const MOST_RECENT = 8;
/** Files that no draft needs are kept this long, as another window may still be using them. */
const KEPT_MS = 2 * 24 * 3600e3;

export function inWorkspace(...parts: string[]): string {
  return resolve(process.env.HEADFIELD_DATA || envPaths("headfield", { suffix: "" }).data, ...parts);
}

/** These hold patients' data, so only their owner may look inside. */
export async function privateFolder(...parts: string[]): Promise<string> {
  await mkdir(inWorkspace(...parts), { recursive: true, mode: 0o700 });
  return inWorkspace(...parts);
}

/** A file that is missing or damaged counts as none. */
export function readKept<Value>(path: string, schema: z.ZodType<Value>): Promise<Value | undefined> {
  return readFile(path, "utf8")
    .then((text) => schema.parse(JSON.parse(text)))
    .catch(() => undefined);
}

export const namesIn = (folder: string): Promise<string[]> => readdir(inWorkspace(folder)).catch(() => []);

export async function recentStudies(): Promise<string[]> {
  return (await readKept(inWorkspace("recent.json"), z.array(z.string()))) ?? [];
}

/** `movedFrom` is where it was before. */
export async function rememberStudy(path: string, movedFrom?: string): Promise<void> {
  const others = (await recentStudies()).filter((recent) => recent !== movedFrom);
  const recents = [...new Set([path, ...others])].slice(0, MOST_RECENT);
  // The list is a convenience, and must not stop a study from opening where it cannot be written.
  await privateFolder()
    .then((folder) => writeAtomically(join(folder, "recent.json"), JSON.stringify(recents)))
    .catch(() => undefined);
}

/** A new folder for files that the app makes. Saving a study copies those that it uses to its side. */
export function newBundle(purpose: string): Promise<string> {
  return privateFolder("files", `${purpose}-${randomUUID().slice(0, 8)}`);
}

/** The bundle that a path lies in, if it does. */
export function bundleOf(path: string): string | undefined {
  const root = inWorkspace("files");
  return path.startsWith(root + sep) ? join(root, relative(root, path).split(sep)[0]) : undefined;
}

/** A browser tells no paths, so a dropped file is copied. Files of one drop stay together, as a header and its data must. */
export async function receiveFile(drop: string, name: string, content: Readable): Promise<string> {
  if (!/^[0-9a-f]{8}$/.test(drop) || name !== basename(name) || /^\.*$|[\\\0]/.test(name))
    throw new InputError({ file: name, cause: "This is no name for a file.", remedy: "Rename it." });
  const path = join(await privateFolder("files", `dropped-${drop}`), name);
  await pipeline(content, createWriteStream(path)).catch(async (error: Error) => {
    await remove(path);
    throw new InputError({
      file: name,
      cause: `It could not be copied: ${error.message}.`,
      remedy: "Use Open instead.",
    });
  });
  return path;
}

/** Removes the old bundles that no draft needs. It never fails. */
export async function tidyWorkspace(drafts: readonly Draft[]): Promise<void> {
  const needed = new Set(drafts.flatMap(({ study }) => pathsOf(study).map(bundleOf)));
  for (const name of await namesIn("files")) {
    const bundle = inWorkspace("files", name);
    const changed = (await stat(bundle).catch(() => undefined))?.mtimeMs ?? Infinity;
    if (!needed.has(bundle) && Date.now() - changed > KEPT_MS)
      await remove(bundle, { recursive: true }).catch(() => undefined);
  }
}
