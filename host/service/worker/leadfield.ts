// Solving the head, and looking at the result.
import { leadfieldOutputs } from "../../../core/formats/leadfields/index.js";
import { nearestPoints } from "../../../core/geometry/neighbours.js";
import { dot, pointAt } from "../../../core/geometry/vector.js";
import { checkOutputs } from "../../files.js";
import { predictForward } from "../../forward.js";
import { saveLeadfield } from "../../leadfield.js";
import type { Handlers } from "../calls.js";
import { pathsOf } from "../study-paths.js";
import type { Run } from "./run.js";
import { leadfieldOf, mapView, resolved, subjectOf } from "./stages.js";

export const calls: Handlers<"predict" | "leadfield" | "dipole" | "sensitivity" | "exportLeadfield", Run> = {
  predict: async ({ study }, run) => predictForward((await subjectOf(study, run)).model, study.forward ?? {}),

  leadfield: async ({ study }, run) => (await leadfieldOf(study, run)).stats,

  async dipole({ study, position, moment }, run) {
    const { electrodes, sources, gain } = (await leadfieldOf(study, run)).leadfield;
    const [{ index }] = nearestPoints(sources.positions, position, 1);
    const count = sources.positions.length / 3;
    const potentials = Float64Array.from(electrodes, (_, e) => dot(pointAt(gain, e * count + index), moment));
    return { position: pointAt(sources.positions, index), potentials };
  },

  async sensitivity({ study, electrode }, run) {
    const { model } = await subjectOf(study, run);
    const { gain } = (await leadfieldOf(study, run)).leadfield;
    const count = model.sources.positions.length / 3;
    const values = new Float64Array(count).map((_, source) => Math.hypot(...pointAt(gain, electrode * count + source)));
    return mapView(study, model, values, run);
  },

  async exportLeadfield({ study, path, format }, run) {
    const { model } = await subjectOf(study, run);
    await checkOutputs(leadfieldOutputs(path, format, model), [...run.inputs, ...pathsOf(study)]);
    const solved = { study: await resolved(study, run), model, ...(await leadfieldOf(study, run)) };
    await saveLeadfield(solved, path, format, run.files, run);
  },
};
