import { join } from "node:path";
import { compareAll, type Comparison } from "../../core/compare/index.js";
import { baseName } from "../../core/formats/files.js";
import { leadfieldOutputs } from "../../core/formats/leadfields/index.js";
import { completeSettings, type FormulationName } from "../../core/forward/options.js";
import type { Model } from "../../core/model/model.js";
import { describeSolved } from "../../core/report/comparison/words.js";
import { withStudySettings } from "../../core/study/schema/forward.js";
import { withConductivity, withVertices, type LoadedStudy } from "../../core/study/variations.js";
import type { Task } from "../../core/task.js";
import { forwardBy, predictForward, type ForwardOptions, type Solved } from "../forward.js";
import { saveLeadfield } from "../leadfield.js";
import { about, ComparisonJob } from "./job.js";

export type Range =
  | { readonly kind: "conductivity"; readonly tissue: string; readonly values: readonly number[] }
  | { readonly kind: "formulation"; readonly values: readonly FormulationName[] }
  | { readonly kind: "vertices"; readonly values: readonly number[] };

interface Variant {
  readonly label: string;
  readonly model: Model;
  readonly formulation: FormulationName;
}

/** Localising every source for every value would take as long as solving the heads. */
const MOST_SHIFTS = 1000;

function parameterOf(range: Range): string {
  if (range.kind === "conductivity") return `${range.tissue} conductivity (S/m)`;
  return range.kind === "vertices" ? "vertices on each surface" : "formulation";
}

async function variantsOf(loaded: LoadedStudy, reference: Variant, range: Range, task: Task): Promise<Variant[]> {
  if (range.kind === "formulation")
    return range.values.map((name) => ({ ...reference, label: name, formulation: name }));
  const variants: Variant[] = [];
  for (const value of range.values) {
    const label = range.kind === "vertices" ? `${value} vertices` : `${range.tissue} ${value} S/m`;
    const model = await (range.kind === "vertices"
      ? withVertices(loaded, value, about(label, task))
      : withConductivity(loaded, range.tissue, value, task));
    variants.push({ ...reference, label, model });
  }
  return variants;
}

/** Each distinct model is solved once, and those of one formulation together, so that they share what they can. */
async function solveVariants(variants: readonly Variant[], options: ForwardOptions, task: Task): Promise<Solved[]> {
  const solved = new Array<Solved>(variants.length);
  for (const formulation of new Set(variants.map((variant) => variant.formulation))) {
    const group = variants.filter((variant) => variant.formulation === formulation);
    const models = [...new Set(group.map(({ model }) => model))];
    const results = await forwardBy("bem", models, { ...options, formulation }, task);
    for (const variant of group) solved[variants.indexOf(variant)] = results[models.indexOf(variant.model)];
  }
  return solved;
}

/** A study at each value of a range, against the study as it stands. The leadfields are written too. */
export async function sweepStudy(
  path: string,
  range: Range,
  given: ForwardOptions & { readonly out: string },
  outer: Task,
): Promise<Comparison> {
  const job = new ComparisonJob(given.out, outer);
  const { task } = job;
  const loaded = await job.load(path);
  const options = withStudySettings(loaded.study, given);
  const reference = { label: baseName(path), model: loaded.model, formulation: completeSettings(options).formulation };
  const variants = [reference, ...(await variantsOf(loaded, reference, range, task))];
  const outputs = variants.map((_, k) => join(given.out, k === 0 ? "reference.npy" : `pair-${k}.npy`));
  await job.checkOutputs(
    range.values.length,
    outputs.flatMap((output) => leadfieldOutputs(output)),
  );
  // What suits one conductivity suits them all.
  for (const { model, formulation } of range.kind === "conductivity" ? [reference] : variants)
    predictForward(model, { ...options, formulation });

  const solved = await solveVariants(variants, options, task);
  const gains = solved.map(({ leadfield }) => leadfield.gain);
  const comparison = await compareAll(variants, { mostShifts: MOST_SHIFTS }, () => Promise.resolve(gains), task);
  const inputs = variants.map(({ label, model }, k) => ({
    label,
    description: describeSolved(model, solved[k].stats),
  }));
  await job.write(comparison, { inputs, sweep: { parameter: parameterOf(range), values: range.values } }, async () => {
    for (const [k, { model }] of variants.entries())
      await saveLeadfield({ study: loaded.study, model, ...solved[k] }, outputs[k], undefined, job.files, task);
  });
  return comparison;
}
