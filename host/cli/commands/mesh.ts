import { join } from "node:path";
import { InvalidArgumentError, type Command } from "commander";
import { inWords, onTheCommandLine } from "../../../core/advice.js";
import { DEFAULT_VERTICES, meshHead } from "../../../core/anatomy/meshing/index.js";
import { STUDY_FILES } from "../../../core/anatomy/meshing/study.js";
import { parseLabels } from "../../../core/anatomy/segment/labels/tissues.js";
import { loadTemplate } from "../../../core/study/load/template.js";
import { counted } from "../../../core/words.js";
import { checkOutputs, trackedFiles, writeAtomically } from "../../files.js";
import { TEMPLATE_FOLDER } from "../../template.js";
import { parseVertices } from "../numbers.js";
import type { TerminalTask } from "../terminal.js";

interface Options {
  readonly out: string;
  readonly vertices: number;
  readonly labels?: string;
  readonly series?: number;
  readonly t1?: string;
}

function parseSeries(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Give the number of a DICOM series.");
  return Number(text);
}

async function mesh(path: string, { out, labels, ...options }: Options, task: TerminalTask): Promise<void> {
  const tissues = labels === undefined ? undefined : parseLabels(labels);
  const outputs = Object.values(STUDY_FILES).map((name) => join(out, name));
  await checkOutputs(outputs, [path, join(TEMPLATE_FOLDER, STUDY_FILES.study)]);
  const files = trackedFiles();
  const template = await loadTemplate(files, TEMPLATE_FOLDER, task);
  const result = await meshHead(files, path, { ...options, labels: tissues, template }, task);
  await checkOutputs(outputs, files.inputs);
  for (const { name, content } of result.files) await writeAtomically(join(out, name), content);
  const { summary, doubts, head } = result;
  task.print(summary.map((line) => inWords(line, onTheCommandLine)).join("\n"));
  if (!head.landmarks) task.print('Add "electrodes" to the study: without landmarks no standard cap can be placed.');
  if (doubts.length > 0) task.print(`This head is doubtful: see the ${counted(doubts.length, "warning")}.`);
  task.print(`Wrote ${join(out, STUDY_FILES.study)}. Look at ${join(out, STUDY_FILES.picture)} before you use it.`);
}

export function addCommand(program: Command, task: TerminalTask): void {
  program
    .command("mesh")
    .summary("make surfaces and a study from an MRI")
    .description(
      "Makes a ready study from an MRI: scalp, skull and cortex as GIfTI in the image's world frame, a source grid, " +
        "estimated landmarks and lobes, and a picture of the contours on the image. A doubtful result says so.",
    )
    .argument(
      "<image>",
      "a T1 or a volume of tissue labels (NIfTI, MGZ, FieldTrip MAT), a DICOM folder, or a FreeSurfer, SimNIBS or Brainstorm subject",
    )
    .requiredOption("--out <folder>", "where the study goes")
    .option("--vertices <count>", "for each surface", parseVertices, DEFAULT_VERTICES)
    .option("--labels <list>", "what a volume's labels are, as in scalp=1,skull=2+7,csf=3,grey=4,white=5")
    .option("--t1 <image>", "the T1 that goes with a volume of labels, to draw on and for the cortex")
    .option("--series <number>", "the DICOM series, when a folder has several that may be the T1", parseSeries)
    .addHelpText("after", "\nExample:\n  headfield mesh T1.nii.gz --out patient")
    .action((path: string, options: Options) => mesh(path, options, task));
}
