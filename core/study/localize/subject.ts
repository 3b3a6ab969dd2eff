import { InputError } from "../../errors.js";
import type { Files } from "../../formats/files.js";
import { scalpMesh } from "../../head/locate.js";
import type { Model } from "../../head/model.js";
import { sitesOf } from "../../head/montage/sites.js";
import { makeModel } from "../../head/placing/index.js";
import type { Recording } from "../../signal/recording.js";
import { electrodeLabels } from "../../signal/wiring.js";
import type { Task } from "../../task.js";
import { listed } from "../../words.js";
import { loadElectrodes, placeElectrodes, type ElectrodeContext, type LoadedElectrodes } from "../load/electrodes.js";
import { loadHead, loadSources, loadStudyLandmarks } from "../load/index.js";
import type { Study } from "../read.js";
import { loadGeography } from "./geography.js";
import { type Geography } from "./where.js";

/** A head with the electrodes of a recording on it. */
export interface Subject {
  readonly study: Study;
  readonly model: Model;
  readonly electrodeOrigin: LoadedElectrodes["origin"];
  readonly geography: Geography;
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
    remedy: eeg.length > 0 ? "Give a file of their positions (--electrodes)." : "Name a scalp EEG recording.",
  });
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
  const geography = await loadGeography(study, model, landmarks, files, task);
  return { study, model, electrodeOrigin: electrodes.origin, geography };
}
