import { advise, by } from "../../advice.js";
import { InputError } from "../../errors.js";
import type { Files } from "../../formats/files.js";
import { readVolume } from "../../formats/volumes/index.js";
import { spanAlong } from "../../geometry/bounds.js";
import { pointAt } from "../../geometry/vector.js";
import { scalpMesh } from "../../head/locate.js";
import { regionAt, sideOf, type Atlas } from "../../localize/places/atlas.js";
import { findAxes, type HeadAxes } from "../../localize/places/axes.js";
import { FREESURFER_NAMES } from "../../localize/places/freesurfer-names.js";
import { mean } from "../../math/rows.js";
import { evenSample } from "../../math/sampling.js";
import type { Landmarks } from "../../model/landmarks.js";
import type { Model } from "../../model/model.js";
import { nearestSampler } from "../../model/sampler.js";
import { sourceCount } from "../../model/sources.js";
import type { Volume } from "../../model/volume.js";
import type { NamedPlace } from "../../signal/eeg.js";
import type { Task } from "../../task.js";
import { inPercent } from "../../units.js";
import type { Study } from "../read.js";
import { checkMri } from "./mri.js";

export function warnIfElsewhere(volume: Volume, file: string, { sources }: Model, task: Task): void {
  const sample = nearestSampler(volume);
  const chosen = evenSample(sourceCount({ sources }), 500);
  const within = chosen.filter((source) => sample(pointAt(sources.positions, source)) !== 0).length / chosen.length;
  if (within < 0.25)
    task.warn(
      `${file}: Only ${inPercent(within, 0)} of the sources lie on its non-zero voxels. It may be in another frame than the head.`,
    );
}

/** Labels stored from right to left under a header that says otherwise would name the wrong side everywhere. */
function requireSameSides(atlas: Atlas, file: string, { sources }: Model): void {
  const verdicts = evenSample(sourceCount({ sources }), 200).flatMap((source) => {
    const point = pointAt(sources.positions, source);
    const [side, region] = [sideOf(atlas, point), atlas.parcellation && regionAt(atlas.parcellation, point)];
    const named = /left|right/i.exec(region ?? "")?.[0].toLowerCase();
    return named && side && side !== "midline" ? [Number(named !== side)] : [];
  });
  if (!(mean(verdicts) > 0.5)) return;
  throw new InputError({
    file,
    cause: `Its left and right are exchanged: ${inPercent(mean(verdicts), 0)} of the sources lie in a region named for the other side.`,
    ...advise`Check its orientation, and the names of the labels${by("labels.names")}, against the MRI and the landmarks.`,
  });
}

export function studyAxes(
  study: Study,
  electrodes: readonly NamedPlace[],
  landmarks: Landmarks | undefined,
  task: Task,
): HeadAxes {
  const { mri, labels, space } = study.anatomy;
  return findAxes(electrodes, { landmarks, hasImage: Boolean(mri ?? labels ?? space) }, task);
}

export async function loadAtlas(
  study: Study,
  model: Model,
  landmarks: Landmarks | undefined,
  files: Files,
  task: Task,
): Promise<Atlas> {
  await checkMri(study, model.head, files, task);
  const { labels, space } = study.anatomy;
  const axes = studyAxes(study, model.electrodes, landmarks, task);
  const [left, right] = spanAlong(scalpMesh(model.head).vertices, axes.right);
  const halves =
    space === "MNI" ? { axes: { ...axes, right: axes.rows[0] }, midline: 0 } : { axes, midline: (left + right) / 2 };
  const sides = { ...halves, nasion: landmarks?.nasion };
  if (!labels) return sides;
  const parcellation = { volume: await readVolume(files, labels.file, task), names: labels.names ?? FREESURFER_NAMES };
  warnIfElsewhere(parcellation.volume, labels.file, model, task);
  requireSameSides({ ...sides, parcellation }, labels.file, model);
  return { ...sides, parcellation };
}
