// The fast solvers against the dense one, at their default tolerance.
import { errorsOf, leadfieldJob, megabytes, printHeader, printRow } from "./support/jobs.js";
import { caseStudy } from "./support/studies.js";

const CASES = [
  ["sample-642", "symmetric"],
  ["sample-2562", "symmetric"],
  ["spm-2562", "symmetric"],
  ["skull-hole", "symmetric"],
  ["white-matter", "symmetric"],
  ["sample-642", "indirect"],
] as const;

export async function run(): Promise<void> {
  printHeader(
    "case",
    "unknowns",
    "solver",
    "against dense, median / worst",
    "iterations",
    "stored, in n² floats",
    "seconds",
    "peak MB",
  );
  for (const [name, formulation] of CASES) {
    let dense: Float64Array | undefined;
    for (const solver of formulation === "symmetric" ? ["dense", "hodlr", "calderon"] : ["dense", "hodlr"]) {
      const { gain, stats, wallSeconds } = await leadfieldJob(
        caseStudy(name),
        "--formulation",
        formulation,
        "--solver",
        solver,
      );
      const stored = (stats.storedBytes / 4 / stats.unknowns ** 2).toFixed(3);
      const label = formulation === "symmetric" ? name : `${name}, ${formulation}`;
      printRow(
        label,
        stats.unknowns,
        solver,
        dense ? errorsOf(gain, dense) : "",
        stats.iterations ?? "",
        stored,
        wallSeconds.toFixed(1),
        megabytes(stats.peakBytes),
      );
      dense ??= gain.values;
    }
  }
}
