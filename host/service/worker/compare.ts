// Two models of one head, on the first one's sources.
import { compareLeadfields } from "../../../core/compare/difference.js";
import { sameSources, withSources } from "../../../core/compare/sources.js";
import { MEASURES, summaryInWords } from "../../../core/compare/summary.js";
import { pointAt } from "../../../core/geometry/vector.js";
import { localize } from "../../../core/localize/index.js";
import { observe } from "../../../core/localize/observe/index.js";
import { hasPlace } from "../../../core/localize/result/result.js";
import type { Leadfield } from "../../../core/model/leadfield.js";
import type { Model } from "../../../core/model/model.js";
import { loadComparedModel } from "../../../core/study/load/compared.js";
import { openSession } from "../../../core/study/load/session.js";
import type { StudyFile } from "../../../core/study/schema/index.js";
import { quietTask } from "../../../core/task.js";
import { forward } from "../../forward.js";
import type { Handlers } from "../calls.js";
import { hasTarget, modelKey } from "../keys.js";
import type { ComparisonView, Frame, SourceMap } from "../views.js";
import { memo } from "./memo.js";
import { frameView, leadfieldOf, mapView, resolved, subjectOf } from "./stages.js";
import type { TrackedTask } from "./tracked-task.js";

/** For each source, the root mean square of its gain over the electrodes, in V/(A·m). */
function strengths({ electrodes, sources, gain }: Leadfield): Float64Array {
  const count = sources.positions.length / 3;
  const squares = new Float64Array(count);
  for (let at = 0; at < gain.length / 3; at++) squares[at % count] += Math.hypot(...pointAt(gain, at)) ** 2;
  return squares.map((sum) => Math.sqrt(sum / electrodes.length));
}

function onSourcesOf({ sources }: Model, copy: Model, task: TrackedTask): Model {
  if (sameSources(sources.positions, copy.sources.positions)) return copy;
  task.note("The copy has other sources of its own, so it is solved on this study's.");
  return withSources(copy, sources, "This study's sources", task);
}

/** As `headfield compare` has it. */
const comparedModelOf = memo(
  modelKey,
  async (study, task) => loadComparedModel(await resolved(study, task), task.files, task),
  2,
);

/**
 * The study's first finding by each model, on the recording's electrodes and without the cross-checks, unless either gives
 * it no place. Only its verdict is warned of here, and the rest is shown with the sources.
 */
async function estimatesBy(
  study: StudyFile,
  other: StudyFile,
  outer: TrackedTask,
): Promise<[Frame, Frame] | undefined> {
  const task = { ...outer, warn: quietTask.warn, note: quietTask.note };
  const { subject } = await subjectOf(study, task);
  if (!subject || !hasTarget(study.analysis)) return undefined;
  const copy = onSourcesOf(subject.model, (await subjectOf(other, task)).model, task);
  const solved = [
    { model: subject.model, ...(await leadfieldOf(study, task)) },
    { model: copy, ...(await forward(copy, other.forward ?? {}, task)) },
  ];
  const analysis = { ...study.analysis, uncertainty: false };
  const session = await openSession(analysis, "", task.files, task);
  const observed = await observe(session, subject.model.electrodes, analysis, task);
  const frames: Frame[] = [];
  for (const { model, leadfield } of solved) {
    const { findings } = await localize({ ...subject, model }, observed, analysis, async () => leadfield, task);
    const [[finding], whose] = [findings, frames.length === 0 ? "this study" : "the copy"];
    if (!hasPlace(finding)) {
      outer.warn(`By ${whose} no peak can be compared. ${finding.reason}`);
      return undefined;
    }
    if (finding.verdict === "uncertain") outer.warn(`By ${whose} the place is uncertain. ${finding.reason}`);
    frames.push(await frameView(study, subject, finding, task));
  }
  return [frames[0], frames[1]];
}

export const calls: Handlers<"compare", TrackedTask> = {
  async compare({ study, other }, task) {
    const model = await comparedModelOf(study, task);
    const copy = onSourcesOf(model, await comparedModelOf(other, task), task);
    const first = (await forward(model, study.forward ?? {}, task)).leadfield;
    const second = (await forward(copy, other.forward ?? {}, task)).leadfield;
    const difference = await compareLeadfields(first, second, task);
    const viewOf = (values: Float64Array): Promise<SourceMap> => mapView(study, model, values, task);
    const measures: ComparisonView["measures"][number][] = [];
    for (const measure of MEASURES) {
      const values = difference[measure.key];
      if (values) measures.push({ measure, summary: summaryInWords(measure, difference), map: await viewOf(values) });
    }
    return {
      strengths: [await viewOf(strengths(first)), await viewOf(strengths(second))],
      estimates: await estimatesBy(study, other, task),
      electrodes: model.electrodes.length,
      measures,
    };
  },
};
