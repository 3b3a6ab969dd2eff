import { extrapolated, refinedHead, type Reading } from "../../core/compare/convergence.js";
import { compareAll, type Comparison } from "../../core/compare/index.js";
import { summarise } from "../../core/compare/summary.js";
import { attempt, refuse, type Problem } from "../../core/errors.js";
import { baseName } from "../../core/formats/files.js";
import { describeSolved } from "../../core/report/comparison/words.js";
import { withStudySettings } from "../../core/study/schema/forward.js";
import { onHead } from "../../core/study/variations.js";
import { checkpoint, quietTask, type Task } from "../../core/task.js";
import { inPercent } from "../../core/units.js";
import { forward, predictForward, type ForwardOptions } from "../forward.js";
import { ComparisonJob } from "./job.js";

export interface ConvergeOptions extends ForwardOptions {
  readonly out: string;
  readonly triangles?: Reading;
}

/** Well below the error of any mesh, so that the solver's own is not taken for it. */
const TOLERANCE = 2e-4;

const TRUTHS: Readonly<Record<Reading, string>> = {
  samples: "smooth surfaces through its vertices",
  straddling: "the smooth surfaces that its triangles lie across",
  facets: "the exact solution on its flat triangles",
};

function verdictOn(errors: Float64Array, reading: Reading): string {
  const { median, max } = summarise(errors);
  return (
    `The leadfield is estimated to be ${inPercent(median)} off at the median source, and ${inPercent(max)} at the worst, ` +
    `against ${TRUTHS[reading]}. This leaves out errors of anatomy, of conductivities and of electrode positions.`
  );
}

/** A study against the limit that it and its refinement point to. */
export async function convergeStudy(
  path: string,
  given: ConvergeOptions,
  outer: Task,
): Promise<{ comparison: Comparison; verdict: string }> {
  const job = new ComparisonJob(given.out, outer);
  const { task } = job;
  const { study, model } = await job.load(path);
  const settings = withStudySettings(study, given);
  const options = { ...settings, tolerance: given.tolerance ?? Math.min(TOLERANCE, settings.tolerance ?? TOLERANCE) };
  await job.checkOutputs(1);
  await checkpoint(task, "Refining the head", 0);
  const reading = given.triangles ?? (study.head.smooth || study.template ? "straddling" : "samples");
  const finer = onHead(model, refinedHead(model.head, reading), `${path}, refined`, quietTask);
  predictForward(model, options);
  const problems: Problem[] = [];
  attempt(problems, () => predictForward(finer, options));
  refuse(problems.map((problem) => ({ ...problem, cause: `The refined head cannot be solved. ${problem.cause}` })));
  const crossed = finer.sources.tissues.filter((tissue, source) => tissue !== model.sources.tissues[source]).length;
  if (crossed > 0)
    task.warn(
      `${path}: The refined surfaces leave ${crossed} of its sources in another tissue, so their estimates say little.`,
    );

  const [coarse, fine] = [await forward(model, options, task), await forward(finer, options, task)];
  const gains = [extrapolated(coarse.leadfield.gain, fine.leadfield.gain), coarse.leadfield.gain];
  const contenders = [
    { label: "the refined limit", model },
    { label: baseName(path), model },
  ];
  const comparison = await compareAll(contenders, {}, () => Promise.resolve(gains), task);
  const verdict = verdictOn(comparison.pairs[0].error, reading);
  const inputs = [
    {
      label: contenders[0].label,
      description: `Extrapolated from the study and its refinement. ${describeSolved(finer, fine.stats)}`,
    },
    { label: contenders[1].label, description: describeSolved(model, coarse.stats) },
  ];
  await job.write(comparison, { inputs, lead: { title: "Convergence check", text: verdict } });
  return { comparison, verdict };
}
