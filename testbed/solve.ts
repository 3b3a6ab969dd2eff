import { readFileSync } from "node:fs";
import { readNpy } from "../core/formats/binary/npy.js";
import type { RunStats } from "../core/forward/bem/solve/run.js";
import type { Model } from "../core/model/model.js";
import { loadModel } from "../core/study/load/index.js";
import { readStudy } from "../core/study/read.js";
import { quietTask } from "../core/task.js";
import { nodeFiles } from "../host/files.js";
import { forward, type ForwardOptions } from "../host/forward.js";
import { sharedPath } from "./machine.js";
import { relativeErrors } from "./relative-errors.js";

interface Solved {
  gain: Float64Array;
  stats: RunStats;
  /** Compares each source with a reference. */
  errors(reference: Float64Array): Float64Array;
}

/** Uncached and dense, unless told otherwise. */
export async function solved(model: Model, options: ForwardOptions = {}, task = quietTask): Promise<Solved> {
  const { leadfield, stats } = await forward(model, { solver: "dense", cache: false, ...options }, task);
  const errors: Solved["errors"] = (reference) =>
    relativeErrors(leadfield.gain, reference, model.sources.tissues.length);
  return { gain: leadfield.gain, stats, errors };
}

export const modelAt = async (study: string): Promise<Model> =>
  loadModel(await readStudy(nodeFiles, study), nodeFiles, quietTask);

export const gainAt = (path: string): Float64Array => readNpy(readFileSync(path), path).values;

export const caseModel = (name: string, study = "study.json"): Promise<Model> =>
  modelAt(sharedPath("cases", name, study));

export const caseGain = (name: string, file: string): Float64Array => gainAt(sharedPath("cases", name, file));
