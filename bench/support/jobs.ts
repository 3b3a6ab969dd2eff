// Whole jobs of the built command, timed from outside as a user would time them.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readNpy } from "../../core/formats/binary/npy.js";
import type { RunStats } from "../../core/forward/bem/solve/run.js";
import { maximum, median } from "../../core/math/statistics.js";
import { packagePath } from "../../host/package.js";
import { relativeErrors } from "../../testbed/relative-errors.js";

export interface Gain {
  readonly values: Float64Array;
  readonly sources: number;
}

export interface Finished {
  readonly wallSeconds: number;
  readonly stats: RunStats & { readonly peakBytes: number };
  readonly gain: Gain;
}

export async function inScratchFolder<T>(work: (folder: string) => T | Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "headfield-bench-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function timed(
  command: string,
  args: readonly string[],
  env = process.env,
): { wallSeconds: number; stderr: string } {
  const start = performance.now();
  const { status, stderr, error } = spawnSync(command, args, { encoding: "utf8", env });
  if (status !== 0) throw new Error(`${command} failed: ${error?.message ?? stderr}`);
  return { wallSeconds: (performance.now() - start) / 1000, stderr };
}

export function readGain(path: string): Gain {
  const { values, shape } = readNpy(readFileSync(path), path);
  return { values, sources: shape[1] / 3 };
}

/** From files to file, without the cache. */
export function leadfieldJob(study: string, ...flags: string[]): Promise<Finished> {
  return inScratchFolder((folder) => {
    const [out, stats] = [join(folder, "L.npy"), join(folder, "run.json")];
    const args = [
      packagePath("dist", "cli.js"),
      "leadfield",
      study,
      "--out",
      out,
      "--stats",
      stats,
      "--no-cache",
      ...flags,
    ];
    const { wallSeconds } = timed(process.execPath, args);
    return { wallSeconds, stats: JSON.parse(readFileSync(stats, "utf8")) as Finished["stats"], gain: readGain(out) };
  });
}

/** The median and the worst source's relative error. */
export function errorsOf(gain: Gain, reference: Float64Array): string {
  const errors = relativeErrors(gain.values, reference, gain.sources);
  return `${median(errors).toExponential(1)} / ${maximum(errors).toExponential(1)}`;
}

export function stageTimes({ stats }: Finished): string {
  return Object.entries(stats.seconds)
    .map(([stage, seconds]) => `${stage} ${seconds.toFixed(1)}`)
    .join(", ");
}

export function megabytes(bytes: number): string {
  return (bytes / 1e6).toFixed(0);
}

export function printHeader(...cells: string[]): void {
  console.log(`\n| ${cells.join(" | ")} |\n|${"---|".repeat(cells.length)}`);
}

export function printRow(...cells: (string | number)[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}
