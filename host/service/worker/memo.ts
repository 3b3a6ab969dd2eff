import { stampOf } from "../stamp.js";
import { runFor, type Run } from "./run.js";

interface Entry<Value> extends Pick<Run, "inputs" | "stamps"> {
  readonly value: Value;
  readonly said: readonly ["warn" | "note", string][];
}

async function isCurrent({ stamps }: Pick<Run, "stamps">): Promise<boolean> {
  const unchanged = await Promise.all([...stamps].map(async ([path, stamp]) => stamp === (await stampOf(path))));
  return unchanged.every(Boolean);
}

function passOn({ inputs, stamps }: Pick<Run, "inputs" | "stamps">, outer: Run): void {
  for (const path of inputs) outer.inputs.add(path);
  for (const [path, stamp] of stamps) if (!outer.stamps.has(path)) outer.stamps.set(path, stamp);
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
  const entries = new Map<string, Entry<Value>>();

  async function make(input: Input, outer: Run): Promise<Entry<Value>> {
    const said: ["warn" | "note", string][] = [];
    const say = (how: "warn" | "note") => (text: string) => {
      said.push([how, text]);
      outer[how](text);
    };
    const run = runFor({ ...outer, warn: say("warn"), note: say("note") });
    try {
      return { value: await compute(input, run), inputs: run.inputs, stamps: run.stamps, said };
    } finally {
      // A refusal rests on its files too.
      passOn(run, outer);
    }
  }

  return async (input, outer) => {
    const key = JSON.stringify(keyOf(input));
    let entry = entries.get(key);
    entries.delete(key);
    if (entry && (await isCurrent(entry))) {
      for (const [how, text] of entry.said) outer[how](text);
      passOn(entry, outer);
    } else {
      if (entries.size >= size) entries.delete([...entries.keys()][0]);
      entry = await make(input, outer);
    }
    entries.set(key, entry);
    return entry.value;
  };
}
