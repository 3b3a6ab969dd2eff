import type { Volume } from "../../anatomy/image/volume.js";
import { InputError } from "../../errors.js";
import type { Files } from "../../formats/files.js";
import { openRecording, readCovariance } from "../../formats/recordings/index.js";
import { readMarks } from "../../formats/recordings/marks/index.js";
import { readVolume } from "../../formats/volumes/index.js";
import { nearestSampler } from "../../anatomy/image/sample.js";
import type { Mesh } from "../../geometry/mesh.js";
import { pointAt } from "../../geometry/vector.js";
import { scalpMesh } from "../../head/locate.js";
import type { Model } from "../../head/model.js";
import { sitesOf } from "../../head/montage/sites.js";
import { makeModel } from "../../head/placing/index.js";
import { listed } from "../../words.js";
import { sourceCount } from "../../inverse/gain.js";
import { isArtefact } from "../../signal/epochs.js";
import type { Covariance, Recording } from "../../signal/recording.js";
import { evenSample } from "../../math/sampling.js";
import { isBoundary } from "../../signal/traces.js";
import { electrodeLabels } from "../../signal/wiring.js";
import type { Task } from "../../task.js";
import type { Analysis } from "../schema/analysis.js";
import { loadElectrodes, placeElectrodes, type ElectrodeContext, type LoadedElectrodes } from "../load/electrodes.js";
import { loadCortex, loadHead, loadSources, loadStudyLandmarks } from "../load/index.js";
import type { Study } from "../read.js";
import { findAxes } from "./axes.js";
import { FREESURFER_NAMES, spanAlong, type Geography } from "./where.js";

/** A recording, with the marks and the noise covariance that the analysis gives it. */
export interface Session {
  readonly recording: Recording;
  readonly covariance?: Covariance & { readonly path: string };
}

/** A head with the electrodes of a recording on it. */
export interface Subject {
  readonly study: Study;
  readonly model: Model;
  readonly electrodeOrigin: LoadedElectrodes["origin"];
  readonly geography: Geography;
}

/** What the maps are drawn on. */
export interface Backdrop {
  readonly mri?: Volume;
  readonly cortex?: Mesh;
}

/** The analysis' paths are relative to `folder`. */
export async function openSession(analysis: Analysis, folder: string, files: Files, task: Task): Promise<Session> {
  if (analysis.recording === undefined) {
    const remedy = 'Give --recording, or "recording" in the study\'s "analysis".';
    throw new InputError({ file: "--recording", cause: "No recording is named.", remedy });
  }
  const options = { condition: analysis.condition, event: analysis.events?.[0] };
  const opened = await openRecording(files, files.join(folder, analysis.recording), options, task);
  const given =
    typeof analysis.marks === "string"
      ? await readMarks(files, files.join(folder, analysis.marks), opened, task)
      : analysis.marks?.map((mark) => ({ ...mark, duration: 0 }));
  const marks = given && [...opened.marks.filter(({ label }) => isBoundary(label) || isArtefact(label)), ...given];
  const path = analysis.noiseCov && files.join(folder, analysis.noiseCov);
  const covariance = path ? { ...(await readCovariance(files, path)), path } : undefined;
  const rename = new Map(Object.entries(analysis.rename ?? {}));
  const strays = [...rename.keys()].filter((name) => !opened.channels.some((channel) => channel.name === name));
  if (strays.length > 0) {
    const cause = `It has no channel ${listed(strays)}.`;
    throw new InputError({ file: opened.path, cause, remedy: 'Correct "rename" in the study\'s "analysis".' });
  }
  const newName = (name: string): string => rename.get(name) ?? name;
  const renamed = <Named extends { readonly names: readonly string[] }>(named: Named): Named => ({
    ...named,
    names: named.names.map(newName),
  });
  const channels = opened.channels.map((channel) => ({ ...channel, name: newName(channel.name) }));
  const recording = { ...opened, channels, projectors: opened.projectors?.map(renamed) };
  return {
    recording: marks ? { ...recording, marks: marks.sort((a, b) => a.time - b.time) } : recording,
    covariance: covariance && {
      ...renamed(covariance),
      bad: covariance.bad.map(newName),
      projectors: covariance.projectors?.map(renamed),
    },
  };
}

/** By the positions that the recording holds, or by its channels' names, whichever places more of them. */
async function electrodesOfRecording(
  { path, format, channels, electrodeFile }: Recording,
  isTemplate: boolean,
  context: ElectrodeContext,
  task: Task,
): Promise<LoadedElectrodes> {
  const eeg = channels.filter(({ kind }) => kind === "eeg");
  const labels = electrodeLabels(eeg.map(({ name }) => name));
  const sites = sitesOf(labels);
  const montage = labels.filter((_, i) => sites[i]);
  const measured = eeg.filter(
    ({ name, position }, i) => position && eeg.findIndex((other) => other.name === name) === i,
  );
  const align = isTemplate ? "scaled" : "rigid";
  if (electrodeFile !== undefined)
    return loadElectrodes({ file: electrodeFile, align }, { ...context, folder: "" }, task);
  // On the patient's own head, measured positions are better than standard ones.
  if (measured.length > (isTemplate ? montage.length : 0.9 * montage.length)) {
    task.note(`The electrodes are placed by the positions in ${path}.`);
    if (/fif/i.test(format)) return loadElectrodes({ file: path, align }, { ...context, folder: "" }, task);
    const names = measured.map(({ name }) => name);
    const positions = Float64Array.from(measured.flatMap(({ position }) => position ?? []));
    const read = {
      path,
      names,
      positions,
      unit: "m",
      frame: "Neuromag head",
      implanted: names.map(() => false),
      fiducials: {},
    } as const;
    return placeElectrodes(read, { align }, context, task);
  }
  if (montage.length >= 2) return loadElectrodes({ montage }, context, task);
  throw new InputError({
    file: path,
    cause:
      eeg.length > 0
        ? `Its channels (${listed(eeg.map(({ name }) => name))}) have neither 10-20 names nor positions.`
        : "It has no EEG channels.",
    remedy: eeg.length > 0 ? "Give a file of their positions with --electrodes." : "Name a scalp EEG recording.",
  });
}

function warnIfElsewhere(volume: Volume, file: string, { sources }: Model, task: Task): void {
  const sample = nearestSampler(volume);
  const chosen = evenSample(sourceCount({ sources }), 500);
  const within = chosen.filter((source) => sample(pointAt(sources.positions, source)) !== 0).length / chosen.length;
  if (within < 0.25)
    task.warn(
      `${file}: Only ${(100 * within).toFixed(0)} % of the sources lie on its non-zero voxels. It may be in another frame than the head.`,
    );
}

/**
 * Loads a study's head for a recording. Its electrodes are those of `electrodeFile`, or else the study's file. A study
 * with a standard montage, or with no electrodes, gets the recording's own.
 */
export async function loadSubject(
  study: Study,
  { recording, electrodeFile }: { recording: Recording; electrodeFile?: string },
  files: Files,
  task: Task,
): Promise<Subject> {
  const head = await loadHead(study, files, task);
  const landmarks = await loadStudyLandmarks(study, files, task);
  const context = { files, folder: study.folder, units: study.units, scalp: scalpMesh(head), landmarks };
  const own = typeof study.electrodes === "string" || study.electrodes?.file ? study.electrodes : undefined;
  const align = study.template ? "scaled" : own ? undefined : "rigid";
  const spec = electrodeFile === undefined ? own : ({ file: electrodeFile, align } as const);
  const electrodes = spec
    ? await loadElectrodes(spec, context, task)
    : await electrodesOfRecording(recording, study.template !== undefined, context, task);
  const model = makeModel(head, electrodes, await loadSources(study, head, files, task), task);

  const { mri, labels, space } = study.anatomy;
  const atlas = labels && {
    volume: await readVolume(files, labels.file, task),
    names: labels.names ?? FREESURFER_NAMES,
  };
  if (atlas) warnIfElsewhere(atlas.volume, labels.file, model, task);
  const axes = findAxes(model.electrodes, { landmarks, hasImage: Boolean(mri ?? labels ?? space) }, task);
  const [left, right] = spanAlong(context.scalp.vertices, axes.rows[0]);
  const geography = { axes, midline: space === "MNI" ? 0 : (left + right) / 2, atlas };
  return { study, model, electrodeOrigin: electrodes.origin, geography };
}

export async function loadBackdrop({ study, model }: Subject, files: Files, task: Task): Promise<Backdrop> {
  const { positions: vertices, triangles } = model.sources;
  const file = study.anatomy.mri;
  const mri = file === undefined ? undefined : await readVolume(files, file, task);
  if (mri && file) warnIfElsewhere(mri, file, model, task);
  return { mri, cortex: triangles ? { vertices, triangles } : await loadCortex(study, files, task) };
}
