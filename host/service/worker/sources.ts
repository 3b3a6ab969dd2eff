// Localising, and all that is made from a localisation.
import { InputError } from "../../../core/errors.js";
import { completeSettings } from "../../../core/forward/options.js";
import { mapsOverTime } from "../../../core/localize/finding.js";
import { localize } from "../../../core/localize/index.js";
import { observe } from "../../../core/localize/observe/index.js";
import { describeResult } from "../../../core/localize/result/describe.js";
import type { Provenance } from "../../../core/localize/result/provenance.js";
import { hasPlace } from "../../../core/localize/result/result.js";
import { rootMeanSquare } from "../../../core/math/rows.js";
import type { Solve } from "../../../core/model/leadfield.js";
import { renderReport } from "../../../core/report/index.js";
import type { ReportInput } from "../../../core/report/layout.js";
import { encodeMap } from "../../../core/report/maps.js";
import { noiseLevel } from "../../../core/signal/noise.js";
import { mapAt } from "../../../core/signal/traces.js";
import { hashInputs } from "../../../core/study/hash-inputs.js";
import { loadBackdrop } from "../../../core/study/load/backdrop.js";
import { openSession } from "../../../core/study/load/session.js";
import type { StudyFile } from "../../../core/study/schema/index.js";
import { keepingWarnings } from "../../../core/task.js";
import { checkOutputs, writeAtomically } from "../../files.js";
import { forward } from "../../forward.js";
import { VERSION } from "../../package.js";
import type { Handlers } from "../calls.js";
import { sourcesKey } from "../keys.js";
import { pathsOf } from "../study-paths.js";
import { memo } from "./memo.js";
import { averageView } from "./recording.js";
import { frameView, leadfieldOf, resolved, subjectOf } from "./stages.js";
import type { TrackedTask } from "./tracked-task.js";

/** As `headfield localize --report` does it. */
const localizationOf = memo(sourcesKey, async (study, outer) => {
  const task = { ...outer, ...keepingWarnings(outer) };
  const analysis = { uncertainty: true, ...study.analysis };
  const session = await openSession(analysis, "", task.files, task);
  const { subject } = await subjectOf(study, task);
  if (!subject) throw new RangeError("A study with a recording has a subject.");
  const backdrop = await loadBackdrop(await resolved(study, task), subject.model, task.files, task);
  const observed = await observe(session, subject.model.electrodes, analysis, task);
  const settings = completeSettings(study.forward ?? {});
  const solve: Solve = async (model, solving) =>
    (await (model === subject.model ? leadfieldOf(study, task) : forward(model, settings, solving))).leadfield;
  const localization = await localize(subject, observed, analysis, solve, task);
  const inputs = await hashInputs(task.files, [...task.inputs], task);
  const provenance: Provenance = { version: VERSION, forward: settings, inputs, warnings: task.warnings };
  return { observed, localization, backdrop, provenance };
});

async function reportInput(study: StudyFile, namePatient: boolean, task: TrackedTask): Promise<ReportInput> {
  const { localization, backdrop, provenance } = await localizationOf(study, task);
  return { localization, backdrop, result: describeResult(localization, { ...provenance, namePatient }) };
}

const reportOf = memo(
  ([study, namePatient]: [StudyFile, boolean]) => [sourcesKey(study), namePatient],
  async ([study, namePatient], task) => renderReport(await reportInput(study, namePatient, task), task),
);

export const calls: Handlers<"sources" | "frame" | "report" | "saveFindings", TrackedTask> = {
  async sources({ study }, task) {
    const { observed, localization, provenance } = await localizationOf(study, task);
    return {
      result: describeResult(localization, provenance),
      average: averageView(observed),
      findings: localization.findings.map(({ peak, uncertainty }) => ({
        region: uncertainty?.region,
        dipole: [peak, ...(uncertainty?.crossChecks ?? [])].find(({ method }) => method === "dipole"),
      })),
    };
  },

  async frame({ study, finding: index, time }, task) {
    const { subject, findings } = (await localizationOf(study, task)).localization;
    const finding = findings.at(index);
    if (!finding)
      throw new InputError({ file: "finding", cause: "There is no such finding.", remedy: "Choose another." });
    const { observation } = finding;
    const leads = observation.seizure !== undefined || time === observation.time;
    const [estimate] = leads ? [finding] : await mapsOverTime(finding, observation.traces, [time], task);
    const { snr: isMeasured, traces, noise } = observation;
    const snr = isMeasured && !leads ? rootMeanSquare(mapAt(traces, time)) / noiseLevel(noise) : undefined;
    const view = await frameView(study, subject, estimate, task);
    return { ...view, place: hasPlace(finding) ? view.place : undefined, time, snr };
  },

  report: ({ study, namePatient }, task) => reportOf([study, namePatient], task),

  async saveFindings({ study, namePatient, path, what }, task) {
    const input = await reportInput(study, namePatient, task);
    await checkOutputs([path], [...task.inputs, ...pathsOf(study)]);
    const encode = {
      report: () => reportOf([study, namePatient], task),
      result: () => `${JSON.stringify(input.result, null, 2)}\n`,
      map: () => encodeMap(path, input, task),
    };
    await writeAtomically(path, await encode[what]());
  },
};
