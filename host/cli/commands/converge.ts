import { join } from "node:path";
import type { Command } from "commander";
import { describeComparison } from "../../../core/compare/describe.js";
import { PAGE_FILE } from "../../../core/compare/outputs.js";
import { convergeStudy, type ConvergeOptions } from "../../compare/converge.js";
import { addForwardOptions } from "../forward-options.js";
import type { TerminalTask } from "../terminal.js";

const HELP = `
The refined head has four times the unknowns, and takes about ten times as long. The outputs are those of compare.

Example:
  headfield converge study.json --out convergence`;

export function addCommand(program: Command, task: TerminalTask): void {
  const command = program
    .command("converge")
    .summary("estimate a model's own discretisation error")
    .description(
      "Solves a study again with each triangle split in four along the surface's curve, and estimates each source's error from the change.",
    )
    .argument("<study>", "the study's JSON file")
    .requiredOption("--out <folder>", "where to write")
    .option("--facets", "take the flat triangles for the true geometry");
  addForwardOptions(command)
    .addHelpText("after", HELP)
    .action(async (path: string, options: ConvergeOptions) => {
      const { comparison, verdict } = await convergeStudy(path, options, task);
      task.print(`${describeComparison(comparison)}\n${verdict}\nSee ${join(options.out, PAGE_FILE)}.`);
    });
}
