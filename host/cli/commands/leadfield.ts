import { Option, type Command } from "commander";
import { LEADFIELD_FORMATS } from "../../../core/formats/leadfields/index.js";
import { counted } from "../../../core/words.js";
import { solveStudy, type LeadfieldOptions } from "../../leadfield.js";
import { addForwardOptions } from "../forward-options.js";
import type { TerminalTask } from "../terminal.js";

const HELP = `
An .npy file is float64, electrodes × (3 · sources), with x, y, z of each source in turn,
in V/(A·m), average-referenced. Rows and sources keep the order of their files.

Environment:
  HEADFIELD_CACHE      the cache's folder
  HEADFIELD_CACHE_GB   its size (default: 4)
  HEADFIELD_MEMORY_GB  the memory that a run may plan on (default: what is free)

Examples:
  headfield leadfield patient/study.json --out L.npy --stats run.json
  headfield leadfield patient/study.json --out patient-fwd.fif`;

export function addCommand(program: Command, task: TerminalTask): void {
  const command = program
    .command("leadfield")
    .summary("compute a study's leadfield")
    .description(
      "Checks a study, solves its head by boundary elements, and writes the potential of every source at every electrode.",
    )
    .argument("<study>", "the study's JSON file")
    .requiredOption("--out <file>", ".npy, .csv, -fwd.fif (MNE), .mat (FieldTrip, Brainstorm) or .geom (OpenMEEG)")
    .addOption(new Option("--format <name>", "the program that a .mat file is for").choices(LEADFIELD_FORMATS))
    .option("--stats <file>", "write the unknowns, solver, memory and time of each stage as JSON");
  addForwardOptions(command)
    .addHelpText("after", HELP)
    .action(async (path: string, options: LeadfieldOptions) => {
      const { model } = await solveStudy(path, options, task);
      const size = `${counted(model.electrodes.length, "electrode")} and ${counted(model.sources.tissues.length, "source")}`;
      task.print(`Wrote ${options.out}: ${size}, in ${(performance.now() / 1000).toFixed(1)} s.`);
    });
}
