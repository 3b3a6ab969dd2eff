// What a run may use: threads, memory and the cache's disk space.
import { availableParallelism, freemem, totalmem } from "node:os";
import envPaths from "env-paths";
import { InputError } from "../core/errors.js";
import type { Machine } from "../core/forward/method.js";
import { MAX_THREADS } from "../core/parallel/team.js";
import type { CacheSettings } from "./cache/disk.js";

const DEFAULT_CACHE_BYTES = 4e9;
/**
 * Electron's V8 has room for about 124 WebAssembly memories and 15 GiB of buffers in a process. Each thread has a
 * memory, as do some readers, and one run's threads may still be ending when those of the next start.
 */
const ELECTRON: Machine = { threads: 48, memoryBytes: 14 * 2 ** 30 };

function gigabytesIn(variable: string): number | undefined {
  const text = process.env[variable];
  if (!text) return undefined;
  if (Number(text) >= 0) return Number(text) * 1e9;
  throw new InputError({
    file: variable,
    cause: `"${text}" is not a number of gigabytes.`,
    remedy: "Give one such as 8, or unset it.",
  });
}

/** Only Linux counts its file cache as free. A container or a cluster job may have a limit of its own. */
function availableMemory(): number {
  const free = process.platform === "linux" ? freemem() + process.memoryUsage.rss() : 0.8 * totalmem();
  return Math.min(free, process.constrainedMemory() || Infinity);
}

export function machineWith(threads = Math.min(availableParallelism(), MAX_THREADS)): Machine {
  if (!(Number.isInteger(threads) && threads >= 1 && threads <= MAX_THREADS)) {
    throw new InputError({
      file: "threads",
      cause: `${threads} is out of range.`,
      remedy: `Give a whole number from 1 to ${MAX_THREADS}.`,
    });
  }
  const memoryBytes = gigabytesIn("HEADFIELD_MEMORY_GB") ?? availableMemory();
  if (!process.versions.electron) return { threads, memoryBytes };
  return {
    threads: Math.min(threads, ELECTRON.threads),
    memoryBytes: Math.min(memoryBytes, ELECTRON.memoryBytes),
    isCappedByElectron: memoryBytes > ELECTRON.memoryBytes,
  };
}

export function cacheSettings(): CacheSettings {
  return {
    folder: process.env.HEADFIELD_CACHE || envPaths("headfield", { suffix: "" }).cache,
    maxBytes: gigabytesIn("HEADFIELD_CACHE_GB") ?? DEFAULT_CACHE_BYTES,
  };
}
