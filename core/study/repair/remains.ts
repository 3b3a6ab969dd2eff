// What is still wrong with a head after its repair. The checks advise a repair, which is then no advice.
import { actionsIn, advise, by, type Advice } from "../../advice.js";
import { keep, refuse, type Problem } from "../../errors.js";
import type { Files } from "../../formats/files.js";
import type { Task } from "../../task.js";
import { loadHead } from "../load/head.js";
import type { Study } from "../read.js";

const advisesRepair = (advice?: Advice): boolean => actionsIn(advice).some(({ setting }) => setting === "repair");

/** Refuses or warns of the repaired head as any other command would, with the remedies that are left. */
export async function checkRepaired(study: Study, files: Files, wasResampled: boolean, task: Task): Promise<void> {
  const problems: Problem[] = [];
  // A warning's advice starts with its cause.
  const warn: Task["warn"] = (message, detail) =>
    advisesRepair(detail?.advice)
      ? task.warn(`${detail?.advice?.[0]} The repair has left it.`)
      : task.warn(message, detail);
  await loadHead(study, files, { ...task, warn }).catch((error: unknown) => keep(problems, error));
  const count = wasResampled ? "another" : "a chosen";
  const remedy = advise`The repair could not mend this. Make the surface again, or repair the original with ${count} number of vertices${by("meshVertices")}.`;
  refuse(problems.map((problem) => (advisesRepair(problem.advice) ? { ...problem, ...remedy } : problem)));
}
