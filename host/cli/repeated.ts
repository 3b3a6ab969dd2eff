import { isDeepStrictEqual } from "node:util";
import type { Command, Option } from "commander";
import { InputError } from "../../core/errors.js";
import type { Task } from "../../core/task.js";

const ONE_EACH = "Run the command once for each.";
const ROW_EACH = 'Run the command once for each, or give each a row in a table for "headfield batch".';

/** The flags that name data, or what to look for in it, with the remedy. To drop one would answer another question. */
const NEVER_DROPPED: Record<string, string> = {
  "--recording": ROW_EACH,
  "--time": ROW_EACH,
  "--condition": ROW_EACH,
  "--study": 'Give each subject its own in the table\'s column "study".',
  "--seizure": ONE_EACH,
  "--series": ONE_EACH,
  "--marks": "Put all the marks in one file.",
  "--electrodes": "Put all the electrodes in one file.",
  "--labels": "Give all the labels in one list.",
  "--noise-cov": "Give one.",
  "--t1": "Give one.",
};

/** The parser of a flag that may be repeated. */
export const repeated = (text: string, earlier: string[] = []): string[] => [...earlier, text];

function guard(command: Command, option: Option, task: Task): void {
  const parse = option.parseArg?.bind(option) ?? ((text: string): unknown => text);
  const flag = option.long ?? option.flags;
  let earlierText = "";
  option.argParser((text: string, earlier: unknown) => {
    const value = parse(text, earlier);
    const isRepeat = command.getOptionValueSource(option.attributeName()) === "cli";
    // The parser of a flag that may be repeated adds to a list.
    const hasGrown = Array.isArray(value) && Array.isArray(earlier) && value.length > earlier.length;
    if (isRepeat && !hasGrown && !isDeepStrictEqual(value, earlier)) {
      const cause = `It takes one value, and was given more than once: "${earlierText}" and "${text}".`;
      if (flag in NEVER_DROPPED) throw new InputError({ file: flag, cause, remedy: NEVER_DROPPED[flag] });
      task.warn(`${flag}: ${cause} The last is used.`);
    }
    earlierText = text;
    return value;
  });
}

/** Commander keeps the last of a flag's values in silence. A script may rely on that to override a setting. */
export function guardAgainstRepeats(program: Command, task: Task): void {
  for (const command of program.commands)
    for (const option of command.options) if (option.required) guard(command, option, task);
}
