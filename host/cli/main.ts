import { Command, CommanderError } from "commander";
import { InputError } from "../../core/errors.js";
import { printable } from "../../core/words.js";
import { explainFailure } from "../files.js";
import { VERSION } from "../package.js";
import { terminalTask, type TerminalTask } from "./terminal.js";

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

const EXIT = { success: 0, ourFault: 1, badInput: 2, interrupted: 130 };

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
    .exitOverride()
    .hook("preAction", (_, command) => refuseEmpty(command));
  const isNamed = Object.hasOwn(COMMANDS, args[0]);
  for (const load of isNamed ? [COMMANDS[args[0]]] : Object.values(COMMANDS)) (await load()).addCommand(program, task);
  if (!isNamed) (await import("./commands/app.js")).addApp(program, task, args);
  await program.parseAsync(args, { from: "user" });
}

function reportFailure(error: unknown, task: TerminalTask): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.success : EXIT.badInput;
  if (task.signal.aborted) {
    task.note("Stopped. Nothing half-written was left behind.");
    return EXIT.interrupted;
  }
  if (error instanceof InputError) {
    task.note(`error: ${error.message}`);
    return EXIT.badInput;
  }
  console.error(`headfield failed through a fault of its own:\n${printable((error as Error).stack ?? String(error))}`);
  return EXIT.ourFault;
}

const interruption = new AbortController();
// `once`: a second Ctrl-C ends the process at once.
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => interruption.abort());
const task = terminalTask(interruption.signal);
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader such as `head` may close the pipe early.
  if (error.code !== "EPIPE") process.exitCode = reportFailure(explainFailure(error, "stdout"), task);
});
// There is nowhere to report it, and the work need not end for want of its log.
process.stderr.on("error", () => undefined);
try {
  await run(process.argv.slice(2), task);
  task.clearBar();
} catch (error) {
  task.clearBar();
  process.exitCode = reportFailure(explainFailure(error), task);
}
