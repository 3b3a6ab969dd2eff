// What is still wrong with a head after its repair. The checks advise a repair, which is then no advice.
import { keep, refuse, type Problem } from "../../errors.js";
import type { Files } from "../../formats/files.js";
import type { Task } from "../../task.js";
import { loadHead } from "../load/head.js";
import type { Study } from "../read.js";

const ADVICE = /[^.]*`headfield repair`[^.]*\./;

/** Refuses or warns of the repaired head as any other command would, with the remedies that are left. */
export async function checkRepaired(study: Study, files: Files, wasResampled: boolean, task: Task): Promise<void> {
  const problems: Problem[] = [];
  const warn = (message: string): void => task.warn(message.replace(ADVICE, " The repair has left it."));
  await loadHead(study, files, { ...task, warn }).catch((error: unknown) => keep(problems, error));
  const remedy =
    `The repair could not mend this. Run it on the original with ${wasResampled ? "another number of " : ""}` +
    "--vertices, or make the surface again.";
  refuse(problems.map((problem) => (problem.remedy.includes("`headfield repair`") ? { ...problem, remedy } : problem)));
}
