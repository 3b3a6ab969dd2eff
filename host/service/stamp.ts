import { stat } from "node:fs/promises";
import { packagePath } from "../package.js";
import { withoutPart } from "./study-paths.js";
import type { Stamps } from "./wire.js";

/** Changes when the file does. That of a missing file is empty. */
export async function stampOf(path: string): Promise<string> {
  // Our own files never change, and inside Electron's archive they have no true dates.
  if (path.startsWith(packagePath("assets"))) return "built in";
  const file = await stat(path)
    .catch(() => stat(withoutPart(path)))
    .catch(() => undefined);
  if (!file) return "";
  return file.isDirectory() ? "folder" : `${file.size} ${file.mtimeMs}`;
}

export async function stampsOf(paths: readonly string[]): Promise<Stamps> {
  return Object.fromEntries(await Promise.all(paths.map(async (path) => [path, await stampOf(path)])));
}
