import { join } from "node:path";
import type { Command } from "commander";
import { WHITE_MATTER_FILES, whiteMatterFiles } from "../../../core/anatomy/diffusion/export.js";
import { InputError } from "../../../core/errors.js";
import { loadHead } from "../../../core/study/load/index.js";
import { readStudy } from "../../../core/study/read.js";
import { checkOutputs, trackedFiles, writeAtomically } from "../../files.js";
import { TEMPLATE_FOLDER } from "../../template.js";
import type { TerminalTask } from "../terminal.js";

async function writeWhiteMatter(path: string, { out }: { out: string }, task: TerminalTask): Promise<void> {
  const files = trackedFiles();
  const study = await readStudy(files, path, TEMPLATE_FOLDER);
  const inFolder = (name: string): string => join(out, name);
  await checkOutputs(WHITE_MATTER_FILES.map(inFolder), files.inputs);
  const outputs = Object.entries(whiteMatterFiles(await loadHead(study, files, task)));
  if (outputs.length === 0)
    throw new InputError({
      file: path,
      cause: "The head has no wires, and no tissue with a tensor.",
      remedy: 'Add "fibers" or "diffusion" to its "head".',
    });
  await checkOutputs(
    outputs.map(([name]) => inFolder(name)),
    files.inputs,
  );
  for (const [name, content] of outputs) {
    await writeAtomically(inFolder(name), content);
    task.print(inFolder(name));
  }
}

export function addCommand(program: Command, task: TerminalTask): void {
  program
    .command("white-matter")
    .summary("write a study's wires and tensor regions for other viewers")
    .description(
      'Builds the head with its "fibers" and "diffusion", and writes what the solver would see, in mm in the frame of ' +
        "the head: wires.tck and wires.vtk, or regions.vtk, regions.surf.gii and regions.tsv. Nothing is solved.",
    )
    .argument("<study>", "the study's JSON file")
    .requiredOption("--out <folder>", "where to write")
    .addHelpText("after", "\nExample:\n  headfield white-matter patient/study.json --out patient/white")
    .action((path: string, options: { out: string }) => writeWhiteMatter(path, options, task));
}
