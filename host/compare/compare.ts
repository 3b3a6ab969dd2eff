import { resolve, sep } from "node:path";
import { compareAll, type Comparison, type Contender, type SolveAll } from "../../core/compare/index.js";
import { InputError } from "../../core/errors.js";
import { readLeadfield } from "../../core/formats/leadfields/read.js";
import { describeSolved } from "../../core/report/comparison/words.js";
import { withStudySettings } from "../../core/study/schema/forward.js";
import type { Task } from "../../core/task.js";
import { forward, predictForward, type ForwardOptions } from "../forward.js";
import { about, ComparisonJob } from "./job.js";

export interface CompareOptions extends ForwardOptions {
  readonly out: string;
  readonly recompute?: boolean;
}

const LEADFIELD_NAME = /\.(npy|mat|fif(\.gz)?)$/i;

/** As little of each path's end as tells it from the others. The folders before are often named after the patient. */
function labelsOf(paths: readonly string[]): string[] {
  const whole = paths.map((path) => resolve(path));
  const tail = (path: string, parts: number): string => path.split(sep).slice(-parts).join("/");
  return whole.map((path) => {
    let parts = 1;
    while (whole.some((other) => other !== path && tail(other, parts) === tail(path, parts))) parts++;
    return tail(path, parts);
  });
}

/** Studies and leadfield files against the first of them, from files to a folder. */
export async function compareFiles(
  paths: readonly string[],
  options: CompareOptions,
  outer: Task,
): Promise<Comparison> {
  if (paths.length < 2)
    throw new InputError({
      file: paths[0],
      cause: "There is nothing to compare it with.",
      remedy: "Name a second study or leadfield.",
    });
  const job = new ComparisonJob(options.out, outer);
  const { task } = job;
  const contenders: Contender[] = [];
  const settings: ForwardOptions[] = [];
  const descriptions: string[] = [];
  for (const [index, label] of labelsOf(paths).entries()) {
    const path = paths[index];
    if (LEADFIELD_NAME.test(path)) {
      const imported = await readLeadfield(job.files, path, task);
      contenders.push({ label, imported });
      descriptions[index] = `A leadfield from a file: ${imported.format}.`;
    } else if (/\.(csv|tsv|npy\.json|geom)$/i.test(path)) {
      const remedy = "Name a study's JSON file, or a leadfield as .npy, -fwd.fif or .mat.";
      throw new InputError({ file: path, cause: "This is neither a study nor a leadfield that can be read.", remedy });
    } else {
      const { study, model } = await job.load(path, about(label, task));
      contenders.push({ label, model });
      settings[index] = withStudySettings(study, options);
    }
  }
  await job.checkOutputs(paths.length - 1);

  const solve: SolveAll = async (studies) => {
    for (const { model, index } of studies) predictForward(model, settings[index]);
    const gains: Float64Array[] = [];
    for (const { model, index } of studies) {
      const { leadfield, stats } = await forward(model, settings[index], about(contenders[index].label, task));
      gains.push(leadfield.gain);
      descriptions[index] = describeSolved(model, stats);
    }
    return gains;
  };
  const comparison = await compareAll(contenders, options, solve, task);
  await job.write(comparison, {
    inputs: contenders.map(({ label }, index) => ({ label, description: descriptions[index] })),
  });
  return comparison;
}
