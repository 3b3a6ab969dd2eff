// What the indirect formulation and a radial skull cost, as whole jobs beside the plain symmetric one, and how
// near the two general formulations come to finite elements.
import { readFileSync, writeFileSync } from "node:fs";
import {
  errorsOf,
  inScratchFolder,
  leadfieldJob,
  printHeader,
  printRow,
  readGain,
  stageTimes,
} from "./support/jobs.js";
import { caseStudy, changedCase } from "./support/studies.js";

/** A copy of a case, in which the skull conducts so many times better along itself. */
async function withRadialSkull(folder: string, name: string, ratio: number): Promise<string> {
  const path = await changedCase(folder, name, {});
  const study = JSON.parse(readFileSync(path, "utf8")) as { head: { tissues: Record<string, unknown> } };
  const radial = Number(study.head.tissues.skull);
  study.head.tissues.skull = { radial, tangential: ratio * radial };
  writeFileSync(path, JSON.stringify(study));
  return path;
}

/** Solves a case as it is, and returns a function that compares another job with that. */
async function baseline(name: string): Promise<(what: string, study: string, ...flags: string[]) => Promise<void>> {
  const plain = await leadfieldJob(caseStudy(name));
  printRow(
    name,
    "symmetric",
    plain.stats.unknowns,
    plain.stats.solver,
    plain.wallSeconds.toFixed(1),
    1,
    "",
    stageTimes(plain),
  );
  return async (what, study, ...flags) => {
    const job = await leadfieldJob(study, ...flags);
    const times = [job.wallSeconds, job.wallSeconds / plain.wallSeconds].map((value) => value.toFixed(1));
    printRow(
      name,
      what,
      job.stats.unknowns,
      job.stats.solver,
      ...times,
      errorsOf(job.gain, plain.gain.values),
      stageTimes(job),
    );
  };
}

async function againstFiniteElements(): Promise<void> {
  printHeader("median / worst error", "symmetric", "indirect");
  for (const [name, file] of [["skull-hole"], ["white-matter"], ["one-fiber", "study-solid.json"], ["skull-tensor"]]) {
    const reference = readGain(caseStudy(name, "reference.npy")).values;
    const errors = async (formulation: string): Promise<string> =>
      errorsOf((await leadfieldJob(caseStudy(name, file), "--formulation", formulation)).gain, reference);
    printRow(name, await errors("symmetric"), await errors("indirect"));
  }
}

export async function run(): Promise<void> {
  printHeader("case", "method", "unknowns", "solver", "seconds", "ratio", "change: median / worst", "stages");
  const besideSmall = await baseline("sample-642");
  await besideSmall("indirect", caseStudy("sample-642"), "--formulation", "indirect");
  const besideLarge = await baseline("sample-2562");
  await inScratchFolder(async (folder) => {
    for (const ratio of [1, 10, 30])
      await besideLarge(`radial skull, 1:${ratio}`, await withRadialSkull(folder, "sample-2562", ratio));
  });
  await againstFiniteElements();
}
