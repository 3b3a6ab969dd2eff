// Localising, and all that is made from a localisation.
import { InputError } from "../../../core/errors.js";
import { completeSettings } from "../../../core/forward/options.js";
import { mapsOverTime } from "../../../core/localize/finding.js";
import { localize, observe } from "../../../core/localize/index.js";
import { describeResult } from "../../../core/localize/result/describe.js";
import { hashInputs } from "../../../core/localize/result/provenance.js";
import { hasPlace } from "../../../core/localize/result/result.js";
import { rootMeanSquare } from "../../../core/math/rows.js";
import type { Solve } from "../../../core/model/leadfield.js";
import { renderReport } from "../../../core/report/index.js";
import type { ReportInput } from "../../../core/report/layout.js";
import { encodeMap } from "../../../core/report/maps.js";
import { noiseLevel } from "../../../core/signal/noise.js";
import { mapAt } from "../../../core/signal/traces.js";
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
import type { Run } from "./run.js";
import { frameView, leadfieldOf, resolved, subjectOf } from "./stages.js";

/** As `headfield localize --report` does it. */
const localizationOf = memo(sourcesKey, async (study, outer) => {
  const run = { ...outer, ...keepingWarnings(outer) };
  const analysis = { uncertainty: true, ...study.analysis };
  const session = await openSession(analysis, "", run.files, run);
  const { subject } = await subjectOf(study, run);
  if (!subject) throw new RangeError("A study with a recording has a subject.");
  const backdrop = await loadBackdrop(await resolved(study, run), subject.model, run.files, run);
  const observed = await observe(session, subject.model.electrodes, analysis, run);
  const method = completeSettings(study.forward ?? {});
  const solve: Solve = async (model, task) =>
    (await (model === subject.model ? leadfieldOf(study, run) : forward(model, method, task))).leadfield;
  const localization = await localize(subject, observed, analysis, solve, run);
  const inputs = await hashInputs(run.files, [...run.inputs], run);
  return { observed, localization, backdrop, provenance: { version: VERSION, method, inputs, warnings: run.warnings } };
});

async function reportInput(study: StudyFile, namePatient: boolean, run: Run): Promise<ReportInput> {
  const { localization, backdrop, provenance } = await localizationOf(study, run);
  return { localization, backdrop, result: describeResult(localization, { ...provenance, namePatient }) };
}

const reportOf = memo(
  ([study, namePatient]: [StudyFile, boolean]) => [sourcesKey(study), namePatient],
  async ([study, namePatient], run) => renderReport(await reportInput(study, namePatient, run), run),
);

export const calls: Handlers<"sources" | "frame" | "report" | "saveFindings", Run> = {
  async sources({ study }, run) {
    const { observed, localization, provenance } = await localizationOf(study, run);
    return {
      result: describeResult(localization, provenance),
      average: averageView(observed),
      findings: localization.findings.map(({ peak, uncertainty }) => ({
        region: uncertainty?.region,
        dipole: [peak, ...(uncertainty?.crossChecks ?? [])].find(({ method }) => method === "dipole"),
      })),
    };
  },

  async frame({ study, finding: index, time }, run) {
    const { subject, findings } = (await localizationOf(study, run)).localization;
    const finding = findings.at(index);
    if (!finding)
      throw new InputError({ file: "finding", cause: "There is no such finding.", remedy: "Choose another." });
    const { inverse, observation } = finding;
    const leads = observation.seizure !== undefined || time === observation.time;
    const [estimate] = leads ? [finding] : await mapsOverTime(inverse, observation.traces, [time], run);
    const { snr: isMeasured, traces, noise } = observation;
    const snr = isMeasured && !leads ? rootMeanSquare(mapAt(traces, time)) / noiseLevel(noise) : undefined;
    const view = await frameView(study, subject, estimate, run);
    return { ...view, place: hasPlace(finding) ? view.place : undefined, time, snr };
  },

  report: ({ study, namePatient }, run) => reportOf([study, namePatient], run),

  async saveFindings({ study, namePatient, path, what }, run) {
    const input = await reportInput(study, namePatient, run);
    await checkOutputs([path], [...run.inputs, ...pathsOf(study)]);
    const encode = {
      report: () => reportOf([study, namePatient], run),
      result: () => `${JSON.stringify(input.result, null, 2)}\n`,
      map: () => encodeMap(path, input, run),
    };
    await writeAtomically(path, await encode[what]());
  },
};
