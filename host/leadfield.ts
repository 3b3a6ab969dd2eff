// From a study's file to its leadfield, and from a leadfield to files.
import { baseName, type Files } from "../core/formats/files.js";
import { encodeLeadfield, leadfieldOutputs, type LeadfieldFormat } from "../core/formats/leadfields/index.js";
import type { RunStats } from "../core/forward/bem/solve/run.js";
import { completeSettings } from "../core/forward/options.js";
import type { Leadfield } from "../core/model/leadfield.js";
import type { Model } from "../core/model/model.js";
import { loadModel, loadStudyLandmarks } from "../core/study/load/index.js";
import { readStudy, type Study } from "../core/study/read.js";
import { withStudySettings } from "../core/study/schema/forward.js";
import { describeWhiteMatter } from "../core/study/schema/white-matter.js";
import type { Task } from "../core/task.js";
import { checkOutputs, trackedFiles, writeAtomically } from "./files.js";
import { forward, type ForwardOptions } from "./forward.js";
import { machineWith } from "./machine.js";
import { VERSION } from "./package.js";
import { TEMPLATE_FOLDER } from "./template.js";

export interface LeadfieldOptions extends ForwardOptions {
  /** A file to write the leadfield to. Its extension chooses the format. */
  readonly out?: string;
  /** For `.mat`, which several programs use. */
  readonly format?: LeadfieldFormat;
  /** A JSON file to write the run's statistics to. */
  readonly stats?: string;
}

export interface SolvedStudy {
  readonly study: Study;
  readonly model: Model;
  readonly leadfield: Leadfield;
  readonly stats: RunStats;
}

/** Writes a leadfield with its names, positions and provenance. */
export async function saveLeadfield(
  { study, model, leadfield, stats }: SolvedStudy,
  out: string,
  format: LeadfieldFormat | undefined,
  files: Files,
  task: Task,
): Promise<void> {
  const { formulation, solver, unknowns } = stats;
  const whiteMatter = describeWhiteMatter(study.head);
  // The study's folder is left out, as it is often named after the patient.
  const provenance = {
    version: VERSION,
    study: baseName(study.path),
    formulation,
    solver,
    unknowns,
    ...(whiteMatter && { whiteMatter }),
    ...(study.head.doubts && { doubts: study.head.doubts.join(" ") }),
  };
  const landmarks = await loadStudyLandmarks(study, files, task);
  const outputs = encodeLeadfield(out, leadfield, { ...model, format, landmarks, provenance }, task);
  task.signal?.throwIfAborted();
  for (const { path, bytes } of outputs) await writeAtomically(path, bytes);
}

/** Every check, of the outputs too, comes before any solving. */
export async function solveStudy(path: string, options: LeadfieldOptions, task: Task): Promise<SolvedStudy> {
  const { out, format, stats: statsFile } = options;
  completeSettings(options);
  machineWith(options.threads);
  const outputsFor = (model?: Model): string[] => [
    ...(out === undefined ? [] : leadfieldOutputs(out, format, model)),
    ...(statsFile === undefined ? [] : [statsFile]),
  ];
  await checkOutputs(outputsFor(), [path]);
  const files = trackedFiles();
  const start = performance.now();
  const study = await readStudy(files, path, TEMPLATE_FOLDER);
  let reading = 0;
  const loading = loadModel(study, files, task).then(async (model) => {
    await checkOutputs(outputsFor(model), files.inputs);
    reading = (performance.now() - start) / 1000;
    return model;
  });
  const solved = { study, ...(await forward(loading, withStudySettings(study, options), task)), model: await loading };
  const solvedAt = performance.now();
  if (out !== undefined) await saveLeadfield(solved, out, format, files, task);
  const seconds = { reading, ...solved.stats.seconds, writing: (performance.now() - solvedAt) / 1000 };
  const stats = { ...solved.stats, seconds };
  if (statsFile !== undefined) {
    const peakBytes = 1024 * process.resourceUsage().maxRSS;
    await writeAtomically(statsFile, `${JSON.stringify({ ...stats, peakBytes }, null, 2)}\n`);
  }
  return { ...solved, stats };
}
