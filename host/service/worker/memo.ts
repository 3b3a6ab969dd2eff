import type { Files } from "../../../core/formats/files.js";
import type { Task } from "../../../core/task.js";
import { trackedFiles } from "../../files.js";
import { stampOf } from "../stamp.js";

/** A task that also collects the files that its work read. */
export interface Run extends Task {
  readonly files: Files;
  readonly inputs: Set<string>;
}

export function runFor(task: Task): Run {
  const files = trackedFiles();
  return { ...task, files, inputs: files.inputs as Set<string> };
}

async function stampAll(paths: Iterable<string>): Promise<string> {
  return (await Promise.all([...paths].map(stampOf))).join();
}

/**
 * Keeps the last `size` values of a stage, each for as long as the files that it read are unchanged. `keyOf` picks
 * what the value depends on. A value that is reused repeats its warnings and notes, so a result never lacks them.
 */
export function memo<Input, Value>(
  keyOf: (input: Input) => unknown,
  compute: (input: Input, run: Run) => Promise<Value>,
  size = 1,
): (input: Input, run: Run) => Promise<Value> {
  type Entry = { value: Value; inputs: Set<string>; stamp: string; said: ["warn" | "note", string][] };
  const entries = new Map<string, Entry>();
  return async (input, outer) => {
    const key = JSON.stringify(keyOf(input));
    let entry = entries.get(key);
    entries.delete(key);
    if (entry && entry.stamp === (await stampAll(entry.inputs))) {
      for (const [how, text] of entry.said) outer[how](text);
    } else {
      if (entries.size >= size) entries.delete([...entries.keys()][0]);
      const said: Entry["said"] = [];
      const say = (how: "warn" | "note") => (text: string) => (said.push([how, text]), outer[how](text));
      const run = runFor({ ...outer, warn: say("warn"), note: say("note") });
      entry = { value: await compute(input, run), inputs: run.inputs, stamp: await stampAll(run.inputs), said };
    }
    entries.set(key, entry);
    for (const path of entry.inputs) outer.inputs.add(path);
    return entry.value;
  };
}
