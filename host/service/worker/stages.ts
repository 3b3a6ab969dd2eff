// The pipeline's stages, as the command line runs them, each remembered for the next call.
import { makeModel } from "../../../core/head/placing/index.js";
import type { Finding } from "../../../core/localize/finding.js";
import { placeInWords, placeOf } from "../../../core/localize/places/atlas.js";
import type { Subject } from "../../../core/localize/subject.js";
import type { Model } from "../../../core/model/model.js";
import { mapOnPoints } from "../../../core/report/resample.js";
import { loadCortex, loadHead, loadSources, loadStudyElectrodes } from "../../../core/study/load/index.js";
import { openSession } from "../../../core/study/load/session.js";
import { loadSubject } from "../../../core/study/load/subject.js";
import { resolveStudy, type Study } from "../../../core/study/read.js";
import type { StudyFile } from "../../../core/study/schema/index.js";
import { forward } from "../../forward.js";
import { TEMPLATE_FOLDER } from "../../template.js";
import { leadfieldKey, modelKey } from "../keys.js";
import type { Frame, SourceMap } from "../views.js";
import { STUDY_NAME } from "../wire.js";
import { memo } from "./memo.js";
import type { TrackedTask } from "./tracked-task.js";

export function resolved(study: StudyFile, { files }: TrackedTask): Promise<Study> {
  return resolveStudy(files, study, STUDY_NAME, TEMPLATE_FOLDER);
}

export const headOf = memo(
  ({ head, units, frame, mri, labels }: StudyFile) => [head, units, frame, mri, labels],
  async (study, task) => loadHead(await resolved(study, task), task.files, task),
);

export const cortexOf = memo(
  ({ head, units, frame, cortex }: StudyFile) => [head === "template" || head.template, units, frame, cortex],
  async (study, task) => loadCortex(await resolved(study, task), task.files, task),
);

/** With a recording, the electrodes are those that `localize` gives it. Without, they are those of `leadfield`. */
export const subjectOf = memo(
  modelKey,
  async (
    given,
    task,
  ): Promise<Pick<Subject, "model" | "electrodeOrigin"> & { subject?: Subject; channels?: string[] }> => {
    const study = await resolved(given, task);
    if (study.analysis?.recording !== undefined) {
      const { recording: path, condition, rename } = study.analysis;
      const { recording } = await openSession({ recording: path, condition, rename }, "", task.files, task);
      const subject = await loadSubject(study, { recording }, task.files, task);
      const channels = recording.channels.filter(({ kind }) => kind === "eeg").map(({ name }) => name);
      return { ...subject, subject, channels };
    }
    const head = await headOf(given, task);
    const electrodes = await loadStudyElectrodes(study, head, task.files, task);
    const model = makeModel(head, electrodes, await loadSources(study, head, task.files, task), task);
    return { model, electrodeOrigin: electrodes.origin };
  },
  // A study, and the copy that it is compared with.
  2,
);

export const leadfieldOf = memo(leadfieldKey, async (study, task) =>
  forward((await subjectOf(study, task)).model, study.forward ?? {}, task),
);

/** Sources that are a cortex are drawn on themselves. */
export async function mapView(
  study: StudyFile,
  { sources }: Model,
  values: Float64Array,
  task: TrackedTask,
): Promise<SourceMap> {
  const points = sources.triangles ? sources.positions : (await cortexOf(study, task))?.vertices;
  return { values, onCortex: points && Float32Array.from(mapOnPoints(sources, values, points)) };
}

export async function frameView(
  study: StudyFile,
  { model, atlas }: Subject,
  { map, peak: { position, time } }: Pick<Finding, "map" | "peak">,
  task: TrackedTask,
): Promise<Frame> {
  const place = placeInWords(placeOf(atlas, position));
  return { ...(await mapView(study, model, map, task)), time, position, place };
}
