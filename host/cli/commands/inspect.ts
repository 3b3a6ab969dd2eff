import type { Command } from "commander";
import { inspectFile } from "../../../core/inspect/index.js";
import { descriptionAsText } from "../../../core/inspect/text.js";
import { describeStudy } from "../../../core/study/describe.js";
import { printable } from "../../../core/words.js";
import { nodeFiles } from "../../files.js";
import { TEMPLATE_FOLDER } from "../../template.js";
import type { TerminalTask } from "../terminal.js";

const HELP = `
Reads recordings (EDF, BDF, BrainVision, EEGLAB, FIF, EGI), marks, covariances, meshes,
electrodes, sources, MRI volumes, leadfields and studies.

Example:
  headfield inspect night.edf`;

/** JSON leaves some control characters as they are, and printing would replace them. */
function asJson(value: unknown): string {
  const escape = (character: string): string =>
    printable(character) === character ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value, undefined, 2).replace(/[^ -~]/g, escape);
}

export function addCommand(program: Command, task: TerminalTask): void {
  program
    .command("inspect")
    .description("show what a file holds, as headfield reads it")
    .argument("<file>", "a file, or a folder such as an .mff recording")
    .option("--json", "print everything as JSON, where the text shortens long lists")
    .option("--patient", "include the patient's name and birth date, if the file has them")
    .addHelpText("after", HELP)
    .action(async (file: string, { json, patient }: { json?: boolean; patient?: boolean }) => {
      const options = { patient, describeStudy: (path: string) => describeStudy(nodeFiles, path, TEMPLATE_FOLDER) };
      const description = await inspectFile(nodeFiles, file, options, task);
      task.print(json ? asJson(description) : descriptionAsText(description));
    });
}
