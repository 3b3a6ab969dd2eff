import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import type { Files } from "../formats/files.js";
import type { Input } from "../localize/result/provenance.js";
import { checkpoint, type Task } from "../task.js";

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
