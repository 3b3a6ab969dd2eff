// Time and memory against unknowns, for each solver, on spheres whose exact leadfield is known.
import { linePlot } from "../core/drawing/plot.js";
import { writeAtomically } from "../host/files.js";
import { packagePath } from "../host/package.js";
import {
  errorsOf,
  inScratchFolder,
  leadfieldJob,
  megabytes,
  printHeader,
  printRow,
  type Finished,
} from "./support/jobs.js";
import { changedCase, sphereStudy } from "./support/studies.js";

/** Each as far as it goes in a few minutes. Level 6 has 286,726 unknowns, and takes about 8 GB. */
const LEVELS = { dense: [2, 3, 4], hodlr: [2, 3, 4, 5], calderon: [2, 3, 4, 5, 6] };
/** Below this, starting up hides the growth. */
const FIT_FROM = 4000;

/** The slope of the least-squares line in log-log. */
function exponent(points: readonly (readonly [number, number])[]): number {
  const logs = points.filter(([x]) => x > FIT_FROM).map(([x, y]) => [Math.log(x), Math.log(y)]);
  const [meanX, meanY] = [0, 1].map((k) => logs.reduce((sum, point) => sum + point[k] / logs.length, 0));
  return (
    logs.reduce((sum, [x, y]) => sum + (x - meanX) * (y - meanY), 0) /
    logs.reduce((sum, [x]) => sum + (x - meanX) ** 2, 0)
  );
}

async function plot(
  name: string,
  title: string,
  label: string,
  jobs: Map<string, Finished[]>,
  measure: (job: Finished) => number,
): Promise<void> {
  const series = [...jobs].map(([solver, runs]) => {
    const points = runs.map((job) => [job.stats.unknowns, measure(job)] as const);
    return { name: `${solver}: n^${exponent(points).toFixed(2)}`, points };
  });
  console.log(`\n${title}: ${series.map((line) => line.name).join(", ")}`);
  await writeAtomically(
    packagePath("docs", "figures", name),
    linePlot({ title, x: { label: "Unknowns, n", log: true }, y: { label, log: true }, series }),
  );
}

function report(head: string, job: Finished, errors: string): void {
  const { unknowns, solver, iterations, storedBytes, peakBytes } = job.stats;
  printRow(
    head,
    unknowns,
    solver,
    job.wallSeconds.toFixed(1),
    megabytes(peakBytes),
    megabytes(storedBytes),
    iterations ?? "",
    errors,
  );
}

export function run(): Promise<void> {
  return inScratchFolder(async (folder) => {
    printHeader(
      "head",
      "unknowns",
      "solver",
      "seconds",
      "peak MB",
      "stored MB",
      "iterations",
      "against the series, median / worst",
    );
    const jobs = new Map<string, Finished[]>();
    for (const level of LEVELS.calderon) {
      const { study, exact } = sphereStudy(folder, level);
      for (const [solver, levels] of Object.entries(LEVELS)) {
        if (!levels.includes(level)) continue;
        const job = await leadfieldJob(study, "--solver", solver);
        report(`spheres, ${10 * 4 ** level + 2}`, job, errorsOf(job.gain, exact));
        jobs.getOrInsert(solver, []).push(job);
      }
    }
    for (const splits of [0, 1]) {
      report(
        `sample head${splits > 0 ? ", subdivided" : ""}`,
        await leadfieldJob(await changedCase(folder, "sample-2562", { splits })),
        "",
      );
    }
    await plot("scaling-time.svg", "The whole job's time", "Seconds", jobs, (job) => job.wallSeconds);
    await plot("scaling-memory.svg", "Peak memory", "MB", jobs, (job) => job.stats.peakBytes / 1e6);
  });
}
