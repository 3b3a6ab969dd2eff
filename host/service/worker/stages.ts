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
import type { Run } from "./run.js";

export function resolved(study: StudyFile, { files }: Run): Promise<Study> {
  return resolveStudy(files, study, STUDY_NAME, TEMPLATE_FOLDER);
}

export const headOf = memo(
  ({ head, units, frame, mri, labels }: StudyFile) => [head, units, frame, mri, labels],
  async (study, run) => loadHead(await resolved(study, run), run.files, run),
);

export const cortexOf = memo(
  ({ head, units, frame, cortex }: StudyFile) => [head === "template" || head.template, units, frame, cortex],
  async (study, run) => loadCortex(await resolved(study, run), run.files, run),
);

/** With a recording, the electrodes are those that `localize` gives it. Without, they are those of `leadfield`. */
export const subjectOf = memo(
  modelKey,
  async (
    given,
    run,
  ): Promise<Pick<Subject, "model" | "electrodeOrigin"> & { subject?: Subject; channels?: string[] }> => {
    const study = await resolved(given, run);
    if (study.analysis?.recording !== undefined) {
      const { recording: path, condition, rename } = study.analysis;
      const { recording } = await openSession({ recording: path, condition, rename }, "", run.files, run);
      const subject = await loadSubject(study, { recording }, run.files, run);
      const channels = recording.channels.filter(({ kind }) => kind === "eeg").map(({ name }) => name);
      return { ...subject, subject, channels };
    }
    const head = await headOf(given, run);
    const electrodes = await loadStudyElectrodes(study, head, run.files, run);
    const model = makeModel(head, electrodes, await loadSources(study, head, run.files, run), run);
    return { model, electrodeOrigin: electrodes.origin };
  },
  // A study, and the copy that it is compared with.
  2,
);

export const leadfieldOf = memo(leadfieldKey, async (study, run) =>
  forward((await subjectOf(study, run)).model, study.forward ?? {}, run),
);

/** Sources that are a cortex are drawn on themselves. */
export async function mapView(
  study: StudyFile,
  { sources }: Model,
  values: Float64Array,
  run: Run,
): Promise<SourceMap> {
  const points = sources.triangles ? sources.positions : (await cortexOf(study, run))?.vertices;
  return { values, onCortex: points && Float32Array.from(mapOnPoints(sources, values, points)) };
}

export async function frameView(
  study: StudyFile,
  { model, atlas }: Subject,
  { map, peak: { position, time } }: Pick<Finding, "map" | "peak">,
  run: Run,
): Promise<Frame> {
  const place = placeInWords(placeOf(atlas, position));
  return { ...(await mapView(study, model, map, run)), time, position, place };
}
