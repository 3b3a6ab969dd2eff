// The main job beside MNE-Python's, alternately, so that a slow spell of the machine falls on both. The best round counts.
import { join } from "node:path";
import { PYTHON, sharedPath } from "../testbed/machine.js";
import {
  errorsOf,
  inScratchFolder,
  leadfieldJob,
  megabytes,
  printHeader,
  printRow,
  readGain,
  stageTimes,
  timed,
  type Finished,
} from "./support/jobs.js";
import { caseStudy } from "./support/studies.js";

const ROUNDS = 2;
const CASE = "sample-2562";
const SPHERES = "spheres-642";
const VARIANTS = [[], ["--threads", "1"], ["--solver", "dense"], ["--solver", "dense", "--threads", "1"]];

function mneJob(study: string): Promise<{ wallSeconds: number; peakBytes: number; stages: string }> {
  // These two would hold OpenBLAS to slower kernels.
  const env = { ...process.env, OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined };
  return inScratchFolder((folder) => {
    const { wallSeconds, stderr } = timed(
      PYTHON,
      [sharedPath("tools", "mne_leadfield.py"), study, join(folder, "L.npy")],
      env,
    );
    const lines = [...stderr.matchAll(/^(\w+) +([\d.]+) s +peak so far +(\d+) MiB/gm)];
    const stages = lines.map(([, stage, seconds]) => `${stage} ${Number(seconds).toFixed(1)}`).join(", ");
    return { wallSeconds, stages, peakBytes: Number(lines[lines.length - 1][3]) * 2 ** 20 };
  });
}

function fastest<T extends { wallSeconds: number }>(runs: readonly T[]): T {
  return runs.reduce((best, run) => (run.wallSeconds < best.wallSeconds ? run : best));
}

export async function run(): Promise<void> {
  // MNE compiles its kernels in its first run.
  await mneJob(caseStudy("sample-642", "probes.json"));
  const theirs = [];
  const ours = VARIANTS.map((): Finished[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    theirs.push(await mneJob(caseStudy(CASE)));
    for (const [k, flags] of VARIANTS.entries()) ours[k].push(await leadfieldJob(caseStudy(CASE), ...flags));
  }
  const mne = fastest(theirs);
  printHeader(CASE, "seconds", "of MNE's", "peak MB", "stages, in seconds");
  printRow("MNE-Python", mne.wallSeconds.toFixed(1), "", megabytes(mne.peakBytes), mne.stages);
  ours.map(fastest).forEach((job, k) => {
    const name = `${["headfield", ...VARIANTS[k]].join(" ")} (${job.stats.solver})`;
    printRow(
      name,
      job.wallSeconds.toFixed(1),
      (job.wallSeconds / mne.wallSeconds).toFixed(2),
      megabytes(job.stats.peakBytes),
      stageTimes(job),
    );
  });

  printHeader("against OpenMEEG, median / worst", "headfield", "MNE-Python");
  for (const name of ["sample-642", CASE]) {
    const { values } = readGain(caseStudy(name, "openmeeg.npy"));
    const { gain } = await leadfieldJob(caseStudy(name, "probes.json"));
    printRow(name, errorsOf(gain, values), errorsOf(readGain(caseStudy(name, "mne.npy")), values));
  }

  printHeader("against the exact series, median / worst", "headfield", "OpenMEEG", "MNE-Python");
  const [exact, ...peers] = ["exact", "openmeeg", "mne"].map((name) => readGain(caseStudy(SPHERES, `${name}.npy`)));
  const { gain } = await leadfieldJob(caseStudy(SPHERES));
  printRow(SPHERES, ...[gain, ...peers].map((each) => errorsOf(each, exact.values)));
}
