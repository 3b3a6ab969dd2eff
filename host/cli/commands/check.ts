import { InvalidArgumentError, type Command } from "commander";
import { refuse } from "../../../core/errors.js";
import { describePrediction } from "../../../core/forward/bem/solve/plan.js";
import { examineStudy } from "../../../core/study/load/index.js";
import { readStudy } from "../../../core/study/read.js";
import { withStudySettings } from "../../../core/study/schema/forward.js";
import { describeModel, sourceTable } from "../../../core/study/summary.js";
import { counted } from "../../../core/words.js";
import { checkOutputs, trackedFiles, writeAtomically } from "../../files.js";
import { predictForward } from "../../forward.js";
import { TEMPLATE_FOLDER } from "../../template.js";
import type { TerminalTask } from "../terminal.js";

interface Options {
  readonly sources?: string;
  readonly picture?: string;
}

function parsePicture(path: string): string {
  if (!/\.svg$/i.test(path)) throw new InvalidArgumentError("Give a name that ends in .svg.");
  return path;
}

async function check(path: string, options: Options, task: TerminalTask): Promise<void> {
  const files = trackedFiles();
  const study = await readStudy(files, path, TEMPLATE_FOLDER);
  let warnings = 0;
  const warn = (message: string): void => {
    warnings++;
    task.warn(message);
  };
  const examined = await examineStudy(study, files, { ...task, warn });
  const { problems, head, electrodes, sources } = examined;
  if (head) task.print(`${describeModel({ head, electrodes, sources })}\n`);
  if (options.picture) {
    const { drawExamination } = await import("../../../core/study/repair/pictures.js");
    const picture = await drawExamination(study, examined, files, task);
    await checkOutputs([options.picture], files.inputs);
    if (picture) await writeAtomically(options.picture, picture);
    task.print(picture ? `Wrote ${options.picture}.` : "There is no picture, as the surfaces could not be read.");
  } else if (problems.some(({ position }) => position))
    task.print("To see where the problems are, add --picture head.svg.");
  refuse(problems);
  if (!head || !electrodes || !sources) return;
  if (options.sources) {
    await checkOutputs([options.sources], files.inputs);
    await writeAtomically(options.sources, sourceTable(head, sources, /\.csv$/i.test(options.sources) ? "," : "\t"));
  }
  const cost = describePrediction(predictForward({ head, electrodes, sources }, withStudySettings(study, {})));
  task.print(`${path} can be solved${warnings > 0 ? `, with ${counted(warnings, "warning")}` : ""}: ${cost}.`);
}

export function addCommand(program: Command, task: TerminalTask): void {
  program
    .command("check")
    .summary("say what is wrong with a study, without solving it")
    .description(
      "Runs every check that comes before solving, and lists all the problems that it can find. " +
        "Shows the tissues, the thickness of each layer, how far each electrode moved, and what solving will cost. " +
        "Exits with 2 if the study would be refused.",
    )
    .argument("<study>", "the study's JSON file")
    .option("--sources <file>", "write each source's tissue, clearance and expected error to a .tsv or .csv table")
    .option(
      "--picture <file>",
      "draw the surfaces on the MRI, with close-ups of the problems, to an .svg",
      parsePicture,
    )
    .addHelpText("after", "\nExample:\n  headfield check patient/study.json --sources reliability.tsv")
    .action((path: string, options: Options) => check(path, options, task));
}
