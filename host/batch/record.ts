// A subject's job, and the record that it leaves in its folder. The record is written last, and alone says "done".
import { readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Member } from "../../core/cohort/member.js";
import type { Outcome } from "../../core/cohort/summary.js";
import type { ForwardSettings } from "../../core/forward/options.js";
import type { Analysis } from "../../core/localize/analysis.js";
import { writeAtomically } from "../files.js";

/** All that a subject's result depends on, but for the contents of its files. */
export interface Request extends Member, ForwardSettings {
  readonly version: string;
  /** To localise if the member names no event and no time. */
  readonly defaultEvents?: readonly string[];
  readonly report?: boolean;
}

export function analysisOf({ recording, time, condition, ...request }: Request): Analysis {
  const events = request.events ?? (time === undefined ? request.defaultEvents : undefined);
  return { recording, events: events && [...events], time, condition };
}

/** For each path, its size and the time of its last change. */
export type Stamps = Readonly<Record<string, string>>;

export interface Job {
  readonly folder: string;
  readonly request: Request;
  readonly localizes: boolean;
  readonly inputs: Stamps;
  /** Where side files were looked for. */
  readonly searched: Stamps;
  readonly threads: number;
  readonly cache?: boolean;
  /** Predicted, with a margin. */
  readonly bytes: number;
  readonly seconds: number;
}

interface JobRecord extends Outcome, Pick<Job, "request" | "inputs">, Partial<Pick<Job, "searched">> {
  /** For each name in the folder, its size. */
  readonly outputs: Readonly<Record<string, number | undefined>>;
}

/** In ms: how long a file may take to show on another machine. NFS remembers a folder for up to 60 s by default. */
export const DISK_DELAY = 90_000;

export const OUTPUTS = { leadfield: "leadfield.npy", stats: "run.json", result: "result.json", report: "report.html" };
const RECORD_FILE = "status.json";
export const LOG_FILE = "log.txt";
const OUTPUT_NAMES = [...Object.values(OUTPUTS), `${OUTPUTS.leadfield}.json`];
/** All that a job may write, the record first. */
export const JOB_FILES = [RECORD_FILE, LOG_FILE, ...OUTPUT_NAMES];

const statOf = (path: string): Promise<{ size: number; mtimeMs: number } | undefined> =>
  stat(path).catch(() => undefined);

export async function stampsOf(paths: Iterable<string>): Promise<Stamps> {
  const stamp = async (path: string): Promise<[string, string]> => {
    const stats = await statOf(path);
    return [path, stats ? `${stats.size} ${stats.mtimeMs}` : "missing"];
  };
  return Object.fromEntries(await Promise.all([...paths].map(stamp)));
}

async function outputSizes(folder: string): Promise<JobRecord["outputs"]> {
  const sizes = await Promise.all(OUTPUT_NAMES.map((name) => statOf(join(folder, name))));
  return Object.fromEntries(OUTPUT_NAMES.map((name, k) => [name, sizes[k]?.size]));
}

export async function areCurrent(stamps: Stamps): Promise<boolean> {
  return isDeepStrictEqual(await stampsOf(Object.keys(stamps)), stamps);
}

export async function writeRecord({ folder, request, inputs, searched }: Job, outcome: Outcome): Promise<void> {
  const record: JobRecord = { ...outcome, request, inputs, searched, outputs: await outputSizes(folder) };
  await writeAtomically(join(folder, RECORD_FILE), `${JSON.stringify(record, null, 2)}\n`);
}

/** A damaged record is as good as none. */
export async function readRecord(folder: string): Promise<JobRecord | undefined> {
  try {
    const record = JSON.parse(await readFile(join(folder, RECORD_FILE), "utf8")) as JobRecord;
    return record.state && record.inputs ? record : undefined;
  } catch {
    return undefined;
  }
}

/** The record of an earlier run, if it was asked the same, its inputs have not changed, and its outputs are whole. */
export async function finishedEarlier(folder: string, request: Request): Promise<JobRecord | undefined> {
  const record = await readRecord(folder);
  if (record?.state !== "done" || !(await areCurrent(record.inputs))) return undefined;
  // As JSON, which leaves out what is undefined.
  const now = JSON.stringify([request, await outputSizes(folder)]);
  return now === JSON.stringify([record.request, record.outputs]) ? record : undefined;
}
