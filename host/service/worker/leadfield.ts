// Solving the head, and looking at the result.
import { leadfieldOutputs } from "../../../core/formats/leadfields/index.js";
import { nearestPoints } from "../../../core/geometry/neighbours.js";
import { dot, pointAt } from "../../../core/geometry/vector.js";
import { checkOutputs } from "../../files.js";
import { predictForward } from "../../forward.js";
import { saveLeadfield } from "../../leadfield.js";
import type { Handlers } from "../calls.js";
import { pathsOf } from "../study-paths.js";
import { leadfieldOf, mapView, resolved, subjectOf } from "./stages.js";
import type { TrackedTask } from "./tracked-task.js";

export const calls: Handlers<
  "predict" | "leadfield" | "dipole" | "sensitivity" | "leadfieldFiles" | "exportLeadfield",
  TrackedTask
> = {
  predict: async ({ study }, task) => predictForward((await subjectOf(study, task)).model, study.forward ?? {}),

  leadfield: async ({ study }, task) => (await leadfieldOf(study, task)).stats,

  async dipole({ study, position, moment }, task) {
    const { electrodes, sources, gain } = (await leadfieldOf(study, task)).leadfield;
    const [{ index }] = nearestPoints(sources.positions, position, 1);
    const count = sources.positions.length / 3;
    const potentials = Float64Array.from(electrodes, (_, e) => dot(pointAt(gain, e * count + index), moment));
    return { source: index, position: pointAt(sources.positions, index), potentials };
  },

  async sensitivity({ study, electrode }, task) {
    const { model } = await subjectOf(study, task);
    const { gain } = (await leadfieldOf(study, task)).leadfield;
    const count = model.sources.positions.length / 3;
    const values = new Float64Array(count).map((_, source) => Math.hypot(...pointAt(gain, electrode * count + source)));
    return mapView(study, model, values, task);
  },

  leadfieldFiles: async ({ study, path, format }, task) =>
    leadfieldOutputs(path, format, (await subjectOf(study, task)).model),

  async exportLeadfield({ study, path, format }, task) {
    const { model } = await subjectOf(study, task);
    await checkOutputs(leadfieldOutputs(path, format, model), [...task.inputs, ...pathsOf(study)]);
    const solved = { study: await resolved(study, task), model, ...(await leadfieldOf(study, task)) };
    await saveLeadfield(solved, path, format, task.files, task);
  },
};
