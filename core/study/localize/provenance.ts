import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { baseName, type Files } from "../../formats/files.js";
import type { Method } from "../../forward/options.js";
import { checkpoint, type Task } from "../../task.js";

export interface Input {
  readonly file: string;
  readonly bytes: number;
  readonly sha256: string;
  /** The hash is of the file's first and last 8 MiB only. */
  readonly partial?: true;
}

/** What a result says of how it came about. */
export interface Provenance {
  readonly version: string;
  /** How the head was solved. */
  readonly method?: Method;
  readonly inputs: readonly Input[];
  readonly warnings: readonly string[];
  /** Whether the patient's name may appear. */
  readonly namePatient?: boolean;
}

const CHUNK = 2 ** 23;
/** A longer recording is read by window, and hashing it whole would take longer than the analysis. */
const WHOLE_UP_TO = 2 ** 28;

export async function hashInputs(files: Files, paths: readonly string[], task: Task): Promise<Input[]> {
  const inputs: Input[] = [];
  for (const [index, file] of paths.entries()) {
    const source = await files.open(file);
    const isPartial = source.size > WHOLE_UP_TO;
    const whole = (): number[] => Array.from({ length: Math.ceil(source.size / CHUNK) }, (_, i) => i * CHUNK);
    const hash = sha256.create();
    for (const offset of isPartial ? [0, source.size - CHUNK] : whole()) {
      await checkpoint(task, "Hashing the inputs", index / paths.length);
      hash.update(await source.read(offset, CHUNK));
    }
    inputs.push({ file, bytes: source.size, sha256: bytesToHex(hash.digest()), ...(isPartial && { partial: true }) });
  }
  return inputs;
}

/** A task that passes everything on, and keeps each distinct warning. */
export function keepingWarnings(task: Task): Task & { readonly warnings: string[] } {
  const warnings: string[] = [];
  const warn = (message: string): void => {
    if (warnings.includes(message)) return;
    warnings.push(message);
    task.warn(message);
  };
  return {
    signal: task.signal,
    progress: (stage, done) => task.progress(stage, done),
    note: (text) => task.note(text),
    warn,
    warnings,
  };
}

const WITHHELD = "[patient]";
/** What anonymisers and recorders put in the patient field. */
const PLACEHOLDER = /^(x+|anonym\w*|unknown|none|patient|subject|sub|name|male|female|test|eeg)$/i;
const literal = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/**
 * Files, folders and marks are often named after the patient. `name` hides the words of the header's patient field in
 * a label; `file` does so too, and drops the folder; `message` does both in a sentence.
 */
export function discretion(
  patient: string | undefined,
  paths: readonly string[],
): Record<"name" | "file" | "message", (text: string) => string> {
  const words = (patient?.match(/\d[\p{L}\d./-]{4,}\d|[\p{L}\p{M}\d]{3,}/gu) ?? []).filter(
    (word) => !PLACEHOLDER.test(word),
  );
  const any = words.map(literal).join("|") || "(?!)";
  const name = (text: string): string => text.replace(new RegExp(any, "giu"), WITHHELD);
  const file = (path: string): string => name(baseName(path));
  const longestFirst = [...paths].sort((a, b) => b.length - a.length);
  const pathOrWord = new RegExp(
    `(${longestFirst.map(literal).join("|") || "(?!)"})|(?<!\\p{L})(?:${any})(?!\\p{L})`,
    "giu",
  );
  return {
    name,
    file,
    message: (text) => text.replace(pathOrWord, (_, path?: string) => (path ? file(path) : WITHHELD)),
  };
}
