import { join } from "node:path";
import { Option, type Command } from "commander";
import { READINGS } from "../../../core/compare/convergence.js";
import { PAGE_FILE } from "../../../core/report/comparison/index.js";
import { describeComparison } from "../../../core/report/comparison/words.js";
import { convergeStudy, type ConvergeOptions } from "../../compare/converge.js";
import { addForwardOptions } from "../forward-options.js";
import type { TerminalTask } from "../terminal.js";

const HELP = `
The refined head has four times the unknowns. The outputs are those of compare.

--triangles:
  samples     the vertices lie on smooth surfaces (the default)
  straddling  the triangles lie across them, as those of mesh and repair --vertices do
              (the default for a smoothed head and for the built-in one)
  facets      the flat triangles are the true geometry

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
    .addOption(new Option("--triangles <reading>", "what the meshes stand for").choices(READINGS));
  addForwardOptions(command)
    .addHelpText("after", HELP)
    .action(async (path: string, options: ConvergeOptions) => {
      const { comparison, verdict } = await convergeStudy(path, options, task);
      task.print(`${describeComparison(comparison)}\n${verdict}\nSee ${join(options.out, PAGE_FILE)}.`);
    });
}
