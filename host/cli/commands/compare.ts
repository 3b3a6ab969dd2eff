import { join } from "node:path";
import type { Command } from "commander";
import { PAGE_FILE } from "../../../core/report/comparison/index.js";
import { describeComparison } from "../../../core/report/comparison/words.js";
import { compareFiles, type CompareOptions } from "../../compare/compare.js";
import { addForwardOptions } from "../forward-options.js";
import type { TerminalTask } from "../terminal.js";

const HELP = `
Electrodes are matched by name. An array without names or positions takes the order of the first study.
The folder gets comparison.json and comparison.html, and for each pair a CSV table and maps.

Examples:
  headfield compare plain.json with-hole.json --out hole
  headfield compare study.json sample-fwd.fif --recompute --out against-mne`;

export function addCommand(program: Command, task: TerminalTask): void {
  const command = program
    .command("compare")
    .summary("compare head models, or leadfields of other programs")
    .description(
      "Gives each source's RDM, magnitude ratio and shift in localisation, for every input against the first.",
    )
    .argument("<inputs...>", "studies, or leadfields as .npy, -fwd.fif or .mat; the first is the reference")
    .requiredOption("--out <folder>", "where to write")
    .option(
      "--recompute",
      "solve studies whose sources differ at those of the first leadfield file, or else of the first study",
    );
  addForwardOptions(command)
    .addHelpText("after", HELP)
    .action(async (paths: string[], options: CompareOptions) => {
      task.print(describeComparison(await compareFiles(paths, options, task)));
      task.print(`See ${join(options.out, PAGE_FILE)}.`);
    });
}
