import { join } from "node:path";
import { InvalidArgumentError, Option, type Command } from "commander";
import type { Entry, Outcome } from "../../../core/cohort/summary.js";
import { InputError } from "../../../core/errors.js";
import { alignedColumns, counted } from "../../../core/words.js";
import { runBatch, SUMMARY_FILE, type BatchOptions } from "../../batch/index.js";
import { runPlannedJob } from "../../batch/work.js";
import { EXIT } from "../exit.js";
import { addForwardOptions } from "../forward-options.js";
import { parseCount } from "../numbers.js";
import { repeated } from "../repeated.js";
import type { TerminalTask } from "../terminal.js";

const HELP = `
A table has a row for each subject, under the headings subject, study, recording, electrodes, event, time and
condition. It needs study or recording; paths are relative to it. A subject with a recording is localised, and one
without gets its leadfield. --threads is for each subject.

Run the same command again to resume: what is done, and whose inputs have not changed, is skipped.
The exit status is 0 if all are done, 2 if the only ones left have bad input, and otherwise 1.

Examples:
  headfield batch cohort.tsv --out results
  headfield batch bids-folder --event spike --out results --executor slurm --sbatch=--partition=short`;

function sbatchOption(text: string, earlier?: string[]): string[] {
  if (/^--[a-z]/.test(text)) return repeated(text, earlier);
  throw new InvalidArgumentError("Give one of sbatch's long options, as in --sbatch=--partition=short.");
}

function exitStatus(outcomes: readonly Outcome[]): number {
  const left = outcomes.filter(({ state }) => state !== "done");
  if (left.length === 0) return EXIT.success;
  return left.every(({ state }) => state === "refused") ? EXIT.badInput : EXIT.ourFault;
}

function describe(entries: readonly Entry[], out: string): string {
  const rows = entries.map(({ subject, outcome: { state, message = "" } }) => [subject, state, message.split("\n")[0]]);
  const done = entries.filter(({ outcome }) => outcome.state === "done").length;
  const table = alignedColumns([["subject", "status", ""], ...rows]);
  return `${table}\n${done} of ${counted(entries.length, "subject")} done. See ${join(out, SUMMARY_FILE)}.`;
}

export function addCommand(program: Command, task: TerminalTask): void {
  const command = program
    .command("batch")
    .summary("run a cohort, on this machine or on a Slurm cluster")
    .description(
      "Solves or localises every subject of a cohort in a process of its own, and ends with one summary table.",
    )
    .argument("<cohort>", "a table, or the root of a BIDS data set")
    .requiredOption("--out <folder>", "where to write; on a cluster, all nodes must see it")
    .addOption(new Option("--executor <name>", "(default: local)").choices(["local", "slurm"]))
    .option("--jobs <count>", "the most subjects at once (default: as many as fit)", parseCount)
    .option("--sbatch <option>", "pass one option to sbatch; may be repeated", sbatchOption)
    .option("--study <file>", "for subjects without a study of their own (default: the built-in head)")
    .option("--event <label>", "the marks to localise, where a row names none; may be repeated", repeated)
    .option("--report", "write a report for each localisation")
    .addOption(new Option("--planned <index>").argParser(Number).hideHelp());
  addForwardOptions(command)
    .addHelpText("after", HELP)
    .action(async (cohort: string, options: BatchOptions & { planned?: number }) => {
      if (options.planned !== undefined) {
        process.exitCode = exitStatus([await runPlannedJob(cohort, options.planned, task.signal)]);
        return;
      }
      if (options.sbatch && options.executor !== "slurm")
        throw new InputError({ file: "--sbatch", cause: "It is only for Slurm.", remedy: "Add --executor slurm." });
      const entries = await runBatch(
        cohort,
        options,
        [process.execPath, ...process.execArgv, process.argv[1], "batch"],
        task,
      );
      task.print(describe(entries, options.out));
      process.exitCode = exitStatus(entries.map(({ outcome }) => outcome));
    });
}
