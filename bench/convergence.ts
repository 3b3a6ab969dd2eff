// The convergence check's estimate against the true error on three spheres, at five depths.
import { maximum, median } from "../core/math/statistics.js";
import { quietTask } from "../core/task.js";
import { convergeStudy } from "../host/compare/converge.js";
import { solveStudy } from "../host/leadfield.js";
import { relativeErrors } from "../testbed/relative-errors.js";
import { inScratchFolder, printHeader, printRow } from "./support/jobs.js";
import { sphereStudy } from "./support/studies.js";

export function run(): Promise<void> {
  printHeader("Vertices", "True error, %: median / worst", "Estimate", "Estimate / true, over the sources");
  const percent = (errors: Float64Array): string =>
    [median, maximum].map((of) => (100 * of(errors)).toFixed(2)).join(" / ");
  return inScratchFolder(async (out) => {
    for (const level of [2, 3]) {
      const { study, exact } = sphereStudy(out, level);
      const estimates = (await convergeStudy(study, { out, cache: false }, quietTask)).comparison.pairs[0].error;
      const { leadfield } = await solveStudy(study, { solver: "dense", cache: false }, quietTask);
      const errors = relativeErrors(leadfield.gain, exact, estimates.length);
      const ratios = estimates.map((estimate, source) => estimate / errors[source]).sort();
      printRow(
        10 * 4 ** level + 2,
        percent(errors),
        percent(estimates),
        `${ratios[0].toFixed(2)} to ${maximum(ratios).toFixed(2)}`,
      );
    }
  });
}
