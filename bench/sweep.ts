// Ten skull conductivities against one, as whole jobs without the cache. The sweep's time includes its comparisons.
import { join } from "node:path";
import { packagePath } from "../host/package.js";
import { errorsOf, inScratchFolder, leadfieldJob, printHeader, printRow, readGain, timed } from "./support/jobs.js";
import { caseStudy } from "./support/studies.js";

const CASE = "sample-2562";
/** The study's own 0.006 S/m is not among them, so the sweep solves eleven heads. */
const RANGE = "skull=0.003:0.03:10";

export async function run(): Promise<void> {
  const study = caseStudy(CASE);
  const single = await leadfieldJob(study);
  await inScratchFolder((out) => {
    const args = [packagePath("dist", "cli.js"), "sweep", study, "--conductivity", RANGE, "--no-cache", "--out", out];
    const { wallSeconds } = timed(process.execPath, args);
    printHeader(
      "Case",
      "Single run, s",
      "Sweep of ten, s",
      "In single runs",
      "The study's own value in the sweep, against alone: median / worst",
    );
    printRow(
      CASE,
      single.wallSeconds.toFixed(1),
      wallSeconds.toFixed(1),
      (wallSeconds / single.wallSeconds).toFixed(1),
      errorsOf(readGain(join(out, "reference.npy")), single.gain.values),
    );
  });
}
