import { readFileSync } from "node:fs";
import { relativeErrors } from "../../core/compare/relative-errors.js";
import { readNpy } from "../../core/formats/binary/npy.js";
import type { Model } from "../../core/model/model.js";
import { loadModel } from "../../core/study/load/index.js";
import { readStudy } from "../../core/study/read.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { forward, type ForwardOptions } from "../../host/forward.js";
import { sharedPath } from "./needs.js";

/** Uncached and dense, unless told otherwise. `errors` compares each source with a reference. */
export async function solved(model: Model, options: ForwardOptions = {}, task = quietTask) {
  const { leadfield, stats } = await forward(model, { solver: "dense", cache: false, ...options }, task);
  const errors = (reference: Float64Array) => relativeErrors(leadfield.gain, reference, model.sources.tissues.length);
  return { gain: leadfield.gain, stats, errors };
}

export const caseModel = async (name: string, study = "study.json") =>
  loadModel(await readStudy(nodeFiles, sharedPath("cases", name, study)), nodeFiles, quietTask);

export const caseGain = (name: string, file: string) =>
  readNpy(readFileSync(sharedPath("cases", name, file)), file).values;
