// The library. All that is exported here is promised to keep working, so it is kept small. See docs/library.md.
import { resolve } from "node:path";
import { attempt, keep, type Problem } from "../core/errors.js";
import type { ImportedLeadfield } from "../core/formats/leadfields/imported.js";
import { readLeadfield as importLeadfield } from "../core/formats/leadfields/read.js";
import type { Prediction } from "../core/forward/bem/solve/plan.js";
import type { RunStats } from "../core/forward/bem/solve/run.js";
import { analysisSchema, type Analysis } from "../core/localize/analysis.js";
import type { Result } from "../core/localize/result/result.js";
import type { Leadfield } from "../core/model/leadfield.js";
import { examineStudy } from "../core/study/load/index.js";
import { readStudy } from "../core/study/read.js";
import { withStudySettings } from "../core/study/schema/forward.js";
import { validate } from "../core/study/schema/validate.js";
import type { Task } from "../core/task.js";
import { nodeFiles } from "./files.js";
import { predictForward, type ForwardOptions } from "./forward.js";
import { solveStudy, type LeadfieldOptions } from "./leadfield.js";
import { leadfieldOptionsSchema, localizeOptionsSchema, pathSchema } from "./library-options.js";
import { isTooOld, NODE_ADVICE } from "./node-version.js";
import { TEMPLATE_FOLDER } from "./template.js";

export { InputError } from "../core/errors.js";
export { VERSION as version } from "./package.js";
export type {
  Analysis,
  ForwardOptions,
  ImportedLeadfield,
  Leadfield,
  LeadfieldOptions,
  Prediction,
  Problem,
  Result,
  RunStats,
};

if (isTooOld) throw new Error(NODE_ADVICE);

/** The library prints nothing. These tell of a call while it runs, and can stop it. */
export interface Listener {
  readonly signal?: AbortSignal;
  /** `fraction` runs from 0 to 1 within each stage. */
  readonly onProgress?: (stage: string, fraction: number) => void;
  /** What was decided or measured along the way. Warnings are in each result. */
  readonly onNote?: (message: string) => void;
}

function taskFor({ signal, onProgress, onNote }: Listener): Task & { warnings: string[] } {
  signal?.throwIfAborted();
  const warnings: string[] = [];
  return {
    signal,
    warnings,
    progress: (stage, fraction) => onProgress?.(stage, fraction),
    note: (message) => onNote?.(message),
    warn: (message) => void warnings.push(message),
  };
}

export interface SolvedLeadfield extends Leadfield {
  /** For each source, an estimate of the relative error that the mesh leaves in its leadfield. */
  readonly expectedErrors: Float64Array;
  readonly stats: RunStats;
  readonly warnings: readonly string[];
}

/** As `headfield leadfield`. Positions are in metres. */
export async function computeLeadfield(
  study: string,
  options: LeadfieldOptions & Listener = {},
): Promise<SolvedLeadfield> {
  validate(pathSchema, study, "study");
  validate(leadfieldOptionsSchema, options, "options");
  const task = taskFor(options);
  const { model, leadfield, stats } = await solveStudy(study, options, task);
  const { positions, normals, triangles, expectedErrors } = model.sources;
  return {
    electrodes: leadfield.electrodes.map(({ name, position }) => ({ name, position })),
    sources: { positions, normals, triangles },
    // Out of shared memory, which many libraries refuse.
    gain: leadfield.gain.slice(),
    expectedErrors,
    stats,
    warnings: task.warnings,
  };
}

export interface StudyCheck {
  /** Empty when the study can be solved. */
  readonly problems: readonly Problem[];
  readonly warnings: readonly string[];
  readonly prediction?: Prediction;
}

/** As `headfield check`. What is wrong with the study is returned, not thrown. */
export async function checkStudy(study: string, options: ForwardOptions & Listener = {}): Promise<StudyCheck> {
  validate(pathSchema, study, "study");
  // The options of `computeLeadfield` may be passed as they are.
  validate(leadfieldOptionsSchema, options, "options");
  const task = taskFor(options);
  const problems: Problem[] = [];
  const read = await readStudy(nodeFiles, study, TEMPLATE_FOLDER).catch((error: unknown) => keep(problems, error));
  if (!read) return { problems, warnings: task.warnings };
  const { head, electrodes, sources, problems: found } = await examineStudy(read, nodeFiles, task);
  problems.push(...found);
  const prediction =
    head &&
    electrodes &&
    sources &&
    attempt(problems, () => predictForward({ head, electrodes, sources }, withStudySettings(read, options)));
  return { problems, warnings: task.warnings, prediction };
}

export interface LocalizeOptions extends ForwardOptions, Listener {
  /** Without one, the head is the built-in one. */
  readonly study?: string;
  readonly electrodes?: string;
  /** Files to write: the result as JSON, and the report as HTML. */
  readonly out?: string;
  readonly report?: string;
}

/** As `headfield localize`. `analysis` has the keys of a study's, and takes their place. The result is in millimetres. */
export async function localize(analysis: Analysis, options: LocalizeOptions = {}): Promise<Result> {
  validate(localizeOptionsSchema, options, "options");
  const { study, electrodes, out, report } = options;
  const absolute = <T>(path: string | T): string | T => (typeof path === "string" ? resolve(path) : path);
  const { recording, noiseCov, marks, ...settings } = validate(analysisSchema, analysis, "analysis");
  const paths = { recording: absolute(recording), noiseCov: absolute(noiseCov), marks: absolute(marks) };
  const job = {
    study,
    out,
    report,
    electrodes: absolute(electrodes),
    analysis: { ...settings, ...paths },
    forward: options,
  };
  return await (await import("./localize.js")).localizeFiles(job, taskFor(options));
}

/** A leadfield of MNE, FieldTrip, Brainstorm, OpenMEEG or headfield, on the average reference. */
export async function readLeadfield(
  path: string,
): Promise<ImportedLeadfield & { readonly warnings: readonly string[] }> {
  validate(pathSchema, path, "path");
  const task = taskFor({});
  return { ...(await importLeadfield(nodeFiles, path, task)), warnings: task.warnings };
}
