import type { Detail } from "../../../core/task.js";
import { stampOf } from "../stamp.js";
import { trackedTask, type TrackedTask } from "./tracked-task.js";

type Said = [how: "warn" | "note", text: string, detail?: Detail];

interface Entry<Value> extends Pick<TrackedTask, "inputs" | "stamps"> {
  readonly value: Value;
  readonly said: readonly Said[];
}

async function isCurrent({ stamps }: Pick<TrackedTask, "stamps">): Promise<boolean> {
  const unchanged = await Promise.all([...stamps].map(async ([path, stamp]) => stamp === (await stampOf(path))));
  return unchanged.every(Boolean);
}

function passOn({ inputs, stamps }: Pick<TrackedTask, "inputs" | "stamps">, outer: TrackedTask): void {
  for (const path of inputs) outer.inputs.add(path);
  for (const [path, stamp] of stamps) if (!outer.stamps.has(path)) outer.stamps.set(path, stamp);
}

/**
 * Keeps the last `size` values of a stage, each for as long as the files that it read are unchanged. `keyOf` picks
 * what the value depends on. A value that is reused repeats its warnings and notes, so a result never lacks them.
 * The values are private to the stage, and last as long as its lane's process.
 */
export function memo<Input, Value>(
  keyOf: (input: Input) => unknown,
  compute: (input: Input, task: TrackedTask) => Promise<Value>,
  size = 1,
): (input: Input, task: TrackedTask) => Promise<Value> {
  const entries = new Map<string, Entry<Value>>();

  async function make(input: Input, outer: TrackedTask): Promise<Entry<Value>> {
    const said: Said[] = [];
    const say = (how: Said[0]) => (text: string, detail?: Detail) => {
      said.push([how, text, detail]);
      outer[how](text, detail);
    };
    const task = trackedTask({ ...outer, warn: say("warn"), note: say("note") });
    try {
      return { value: await compute(input, task), inputs: task.inputs, stamps: task.stamps, said };
    } finally {
      // A refusal rests on its files too.
      passOn(task, outer);
    }
  }

  return async (input, outer) => {
    const key = JSON.stringify(keyOf(input));
    let entry = entries.get(key);
    entries.delete(key);
    if (entry && (await isCurrent(entry))) {
      for (const [how, ...what] of entry.said) outer[how](...what);
      passOn(entry, outer);
    } else {
      if (entries.size >= size) entries.delete([...entries.keys()][0]);
      entry = await make(input, outer);
    }
    entries.set(key, entry);
    return entry.value;
  };
}
