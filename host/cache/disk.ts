// The cache on disk. An entry appears by renaming a finished draft, so a kill, a full disk or a second process never
// leaves half of one, and no lock is needed. Nothing that goes wrong here stops a run.
import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { join } from "node:path";
import type { Store } from "../../core/forward/method.js";
import type { Task } from "../../core/task.js";
import { codeOf, mayBeHeld, whenFreeSync } from "../held.js";
import { encodeEntry, hashOf, readEntry } from "./entry.js";

export interface CacheSettings {
  readonly folder: string;
  readonly maxBytes: number;
}

/** Only files with these names are ever removed, as the folder may be one that the user has other things in. */
const OWN_FILE = /^[0-9a-f]{64}\.(entry|[0-9a-f]{12}\.draft)$/;
/** A draft that has not been written to for this long was left by a process that died. */
const ABANDONED_MS = 10 * 60 * 1000;

/** Removes abandoned drafts, and the entries least recently used until there is room. */
function makeRoom({ folder, maxBytes }: CacheSettings, needed: number): void {
  const files = fs
    .readdirSync(folder)
    .filter((name) => OWN_FILE.test(name))
    .flatMap((name) => {
      const stats = fs.statSync(join(folder, name), { throwIfNoEntry: false });
      return stats ? [{ name, size: stats.size, used: stats.mtimeMs }] : [];
    });
  let total = files.reduce((sum, { size }) => sum + size, needed);
  for (const { name, size, used } of files.sort((a, b) => a.used - b.used)) {
    if (name.endsWith(".draft") ? Date.now() - used < ABANDONED_MS : total <= maxBytes) continue;
    whenFreeSync(() => fs.rmSync(join(folder, name), { force: true }));
    total -= size;
  }
}

function withFile<T>(path: string, flags: string, use: (file: number) => T): T {
  const file = fs.openSync(path, flags, 0o600);
  try {
    return use(file);
  } finally {
    fs.closeSync(file);
  }
}

export function diskStore(settings: CacheSettings, task: Task): Store {
  const stem = (key: unknown): string => join(settings.folder, hashOf(encodeEntry(key)).toString("hex"));
  /** For housekeeping, which a read-only or shared folder may refuse without harm. */
  const tidy = (action: () => void): void => {
    try {
      action();
    } catch {
      return;
    }
  };
  let writable = true;
  return {
    get(key) {
      const path = `${stem(key)}.entry`;
      try {
        const value = withFile(path, "r", readEntry);
        tidy(() => fs.utimesSync(path, new Date(), new Date()));
        return value;
      } catch (error) {
        if (["ENOENT", "ENOTDIR"].includes(codeOf(error))) return undefined;
        if (mayBeHeld(error)) return void task.note("A cache entry could not be opened, so it is computed again.");
        task.note("A cache entry was damaged, so it is computed again.");
        tidy(() => fs.rmSync(path));
        return undefined;
      }
    },
    put(key, value) {
      if (!writable) return;
      const pieces = encodeEntry(value);
      const size = pieces.reduce((sum, { length }) => sum + length, 0);
      if (size > 0.8 * settings.maxBytes)
        return task.note("A result is too large for the cache. HEADFIELD_CACHE_GB sets its size.");
      const name = stem(key);
      const draft = `${name}.${randomBytes(6).toString("hex")}.draft`;
      try {
        // Entries hold the shape of a patient's head.
        fs.mkdirSync(settings.folder, { recursive: true, mode: 0o700 });
        makeRoom(settings, size);
        withFile(draft, "wx", (file) => [...pieces, hashOf(pieces)].forEach((piece) => fs.writeFileSync(file, piece)));
        whenFreeSync(() => fs.renameSync(draft, `${name}.entry`));
      } catch (error) {
        writable = false;
        tidy(() => fs.rmSync(draft));
        task.warn(
          `The cache in ${settings.folder} could not be written (${(error as Error).message}). The result is not affected.`,
        );
      }
    },
  };
}
