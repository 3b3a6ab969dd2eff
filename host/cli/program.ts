import { Command, CommanderError } from "commander";
import { InputError } from "../../core/errors.js";
import { explainFailure } from "../files.js";
import { VERSION } from "../package.js";
import { EXIT, reportFailure } from "./exit.js";
import { guardAgainstRepeats } from "./repeated.js";
import type { TerminalTask } from "./terminal.js";

type CommandModule = { addCommand(program: Command, task: TerminalTask): void };

/** Loaded on demand, so that a run pays only for the command that it uses. */
const COMMANDS: Record<string, () => Promise<CommandModule>> = {
  serve: () => import("./commands/serve.js"),
  demo: () => import("./commands/demo.js"),
  leadfield: () => import("./commands/leadfield.js"),
  localize: () => import("./commands/localize.js"),
  check: () => import("./commands/check.js"),
  inspect: () => import("./commands/inspect.js"),
  mesh: () => import("./commands/mesh.js"),
  repair: () => import("./commands/repair.js"),
  "white-matter": () => import("./commands/white-matter.js"),
  compare: () => import("./commands/compare.js"),
  sweep: () => import("./commands/sweep.js"),
  converge: () => import("./commands/converge.js"),
  batch: () => import("./commands/batch.js"),
};

/** In a script, `--out "$FOLDER"` is empty if the variable was never set. */
function refuseEmpty(command: Command): void {
  const empty = command.options.find((option) => command.getOptionValue(option.attributeName()) === "");
  const file = empty?.long ?? (command.args.includes("") ? command.name() : undefined);
  if (file) throw new InputError({ file, cause: "It was given an empty value.", remedy: "Give one, or leave it out." });
}

async function run(args: string[], task: TerminalTask): Promise<void> {
  const program = new Command("headfield")
    .description("Finds where in the brain an EEG signal came from. Research software, not a medical device.")
    .version(VERSION)
    .showHelpAfterError("Add --help to see the usage.")
    .configureOutput({
      writeOut: (text) => task.print(text.replace(/\n$/, "")),
      writeErr: (text) => task.note(text.replace(/\n$/, "")),
    })
    .exitOverride()
    .hook("preAction", (_, command) => refuseEmpty(command));
  if (args[0] === "--version" || args[0] === "-V") return task.print(VERSION);
  const isNamed = Object.hasOwn(COMMANDS, args[0]);
  for (const load of isNamed ? [COMMANDS[args[0]]] : Object.values(COMMANDS)) (await load()).addCommand(program, task);
  if (!isNamed) (await import("./commands/app.js")).addApp(program, task, args);
  guardAgainstRepeats(program, task);
  await program.parseAsync(args, { from: "user" });
}

/** Runs a command line, and sets the exit status. */
export async function runProgram(args: string[], task: TerminalTask): Promise<void> {
  try {
    await run(args, task);
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? EXIT.success : EXIT.badInput;
    else process.exitCode = reportFailure(explainFailure(error), task);
  }
  task.clearBar();
}
