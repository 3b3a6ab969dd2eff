import { join, relative, sep } from "node:path";
import type { Command } from "commander";
import { STUDY_FILES } from "../../../core/anatomy/meshing/study.js";
import { readStudy } from "../../../core/study/read.js";
import { repairStudy } from "../../../core/study/repair/index.js";
import { checkRepaired } from "../../../core/study/repair/remains.js";
import { inMm, placeInMm } from "../../../core/units.js";
import { checkOutputs, trackedFiles, writeAtomically } from "../../files.js";
import { parseVertices } from "../numbers.js";
import type { TerminalTask } from "../terminal.js";

interface Options {
  readonly out: string;
  readonly vertices?: number;
}

async function repair(path: string, { out, vertices }: Options, task: TerminalTask): Promise<void> {
  const repaired = join(out, STUDY_FILES.study);
  await checkOutputs([repaired], [path]);
  const files = trackedFiles();
  const relocate = (file: string): string => relative(out, file).split(sep).join("/");
  const { report, largest, files: outputs } = await repairStudy(files, path, { vertices, relocate }, task);
  await checkOutputs(
    outputs.map(({ name }) => join(out, name)),
    files.inputs,
  );
  for (const { name, content } of outputs) await writeAtomically(join(out, name), content);
  task.print(report.length > 0 ? report.join("\n") : "Nothing was found that could be repaired.");
  if (largest?.distance)
    task.print(`Largest displacement: ${inMm(largest.distance)}, at ${placeInMm(largest.position)}.`);
  task.print(`Wrote ${outputs.map(({ name }) => name).join(", ")} in ${out}. The originals are unchanged.`);
  await checkRepaired(await readStudy(files, repaired), files, vertices !== undefined, task);
}

export function addCommand(program: Command, task: TerminalTask): void {
  program
    .command("repair")
    .summary("mend or resample a study's surfaces, in a copy")
    .description(
      "Closes holes, removes duplicate, stray and flat faces and small handles, turns flipped ones, parts surfaces that cross, and draws " +
        "back a cortex that pokes through the skull. Reports the largest displacement, and keeps the originals.",
    )
    .argument("<study>", "the study's JSON file")
    .requiredOption("--out <folder>", "where the repaired study goes")
    .option("--vertices <count>", "also resample each surface to so many", parseVertices)
    .addHelpText("after", "\nExample:\n  headfield repair patient/study.json --out patient/repaired --vertices 1500")
    .action((path: string, options: Options) => repair(path, options, task));
}
