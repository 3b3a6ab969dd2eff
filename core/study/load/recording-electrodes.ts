// Which electrodes a recording was made with, and where they lie on the head.
import { advise, by } from "../../advice.js";
import { InputError } from "../../errors.js";
import { gather, withNames } from "../../formats/electrodes/electrode-file.js";
import { readDigitisation, readElectrodes, type ElectrodeFile } from "../../formats/electrodes/index.js";
import { electrodesOfRows } from "../../head/montage/derivations.js";
import { areContacts, areScalpSites } from "../../model/names/contacts.js";
import { bipolarPair, electrodeKey, electrodeLabels } from "../../model/names/labels.js";
import type { Recording } from "../../model/recording.js";
import { noEeg } from "../../signal/channels.js";
import { warnWith, type Task } from "../../task.js";
import { excerpt, listed } from "../../words.js";
import type { ElectrodeOptions } from "../schema/electrodes.js";
import { coregisterElectrodes, loadElectrodes, type ElectrodeContext, type LoadedElectrodes } from "./electrodes.js";

/** With fewer scalp sites than a source needs, a recording with depth shafts is an intracranial one. */
const FEWEST_SITES = 8;

/** The electrodes that the EEG channels name: those at standard sites, and contacts that only seem to be. */
function labelsOf({ channels }: Recording): { sites: string[]; contacts: string[] } {
  const labelsWhere = (inside: boolean): string[] =>
    electrodeLabels(
      channels.flatMap(({ name, kind, implanted = false }) => (kind === "eeg" && implanted === inside ? name : [])),
    );
  const labels = labelsWhere(false);
  const [isSite, isContact] = [areScalpSites(labels), areContacts(labels)];
  return {
    sites: labels.filter((_, i) => isSite[i]),
    contacts: [...labels.filter((_, i) => isContact[i]), ...labelsWhere(true)],
  };
}

/** Refuses a recording that is nothing but such contacts. */
function warnOfContacts({ path }: Recording, contacts: readonly string[], others: number, task: Task): void {
  if (contacts.length === 0) return;
  const cause =
    `Its channels ${listed(contacts.map(excerpt), 8)} are not at the 10-20 sites of the scalp. By their type or their numbering they ` +
    "are intracranial contacts, such as those of depth shafts, or the lettered banks of a cap.";
  const remedy = advise`Give a file of their own positions${by("electrodes.file")}, and declare intracranial ones as implanted${by("electrodes.implanted")}.`;
  if (others < FEWEST_SITES) throw new InputError({ file: path, cause, ...remedy });
  warnWith(task, `${path}: ${cause} They are left out.`, remedy);
}

async function byNames(recording: Recording, context: ElectrodeContext, task: Task): Promise<LoadedElectrodes> {
  const eeg = recording.channels.filter(({ kind }) => kind === "eeg").map(({ name }) => name);
  if (eeg.length === 0) throw noEeg(recording);
  const { sites, contacts } = labelsOf(recording);
  warnOfContacts(recording, contacts, sites.length, task);
  if (sites.length >= 2) return loadElectrodes({ montage: sites }, context, task);
  throw new InputError({
    file: recording.path,
    cause: `Its channels (${listed(eeg)}) have neither 10-20 names nor positions.`,
    ...(eeg.every(bipolarPair)
      ? advise`They are bipolar, so give a file with the position of each single electrode${by("electrodes.file")}.`
      : advise`Give a file of their positions${by("electrodes.file")}.`),
  });
}

/** A file's electrodes, without its rows for bipolar pairs. Where it places few but those, the channels' names serve. */
async function byPositions(
  read: ElectrodeFile,
  options: ElectrodeOptions,
  recording: Recording,
  context: ElectrodeContext,
  task: Task,
): Promise<LoadedElectrodes> {
  const names = electrodesOfRows(read.names);
  const pairs = read.names.filter((_, e) => names[e] === undefined);
  const { sites, contacts } = labelsOf(recording);
  if (pairs.length > 0 && names.length - pairs.length < Math.max(2, Math.min(pairs.length, sites.length))) {
    task.warn(
      `${read.path}: Its positions are those of bipolar pairs (${listed(pairs, 3)}), and do not say where the two ` +
        "electrodes of each lie. They are not used.",
    );
    return byNames(recording, context, task);
  }
  const placed = await coregisterElectrodes(withNames(read, names), options, context, task);
  // A table of standard sites has an F3 too, which is not the third contact of the shaft F.
  const [onScalp, deep] = [sites, contacts].map((labels) => new Set(labels.map(electrodeKey)));
  const isSite = areScalpSites(placed.names);
  const isNamesake = placed.names.map(
    (name, e) => isSite[e] && !placed.implanted[e] && deep.has(electrodeKey(name)) && !onScalp.has(electrodeKey(name)),
  );
  const namesakes = placed.names.filter((_, e) => isNamesake[e]);
  const known = new Set(placed.names.filter((_, e) => !isNamesake[e]).map(electrodeKey));
  const others = electrodeLabels(recording.channels.map(({ name }) => name)).filter((l) => known.has(electrodeKey(l)));
  warnOfContacts(recording, namesakes, others.length, task);
  return withNames(
    placed,
    placed.names.map((name, e) => (isNamesake[e] ? undefined : name)),
  );
}

/** The positions that the recording itself holds. A bipolar channel's is no electrode's, unless its name says whose. */
async function ownPositions(recording: Recording, { files }: ElectrodeContext): Promise<ElectrodeFile> {
  const { path, format, channels, fiducials = {} } = recording;
  const placed = channels.filter(
    ({ name, kind, position, derived }) => kind === "eeg" && position && (!derived || bipolarPair(name)),
  );
  const points = placed
    .filter(({ name }, i) => placed.findIndex((other) => other.name === name) === i)
    .map(({ name, position, implanted }) => ({ name, position, role: implanted ? ("implanted" as const) : undefined }));
  const own = gather(path, points, { unit: "m", frame: "Neuromag head" });
  if (!/fif/i.test(format)) return { ...own, fiducials: { ...own.fiducials, ...fiducials } };
  return {
    ...(await readDigitisation(files, path)),
    names: own.names,
    positions: own.positions,
    implanted: own.implanted,
  };
}

/** The electrodes of a file that the study or the user gives for a recording. */
export async function electrodesOfFile(
  options: ElectrodeOptions,
  recording: Recording,
  context: ElectrodeContext,
  task: Task,
): Promise<LoadedElectrodes> {
  const { files, folder } = context;
  if (options.file === undefined || options.montage !== undefined) return loadElectrodes(options, context, task);
  const read = await readElectrodes(files, files.join(folder, options.file), task);
  return byPositions(read, options, recording, context, task);
}

/** By the positions that the recording holds, or by its channels' names, whichever places more of them. */
export async function electrodesOfRecording(
  recording: Recording,
  isTemplate: boolean,
  context: ElectrodeContext,
  task: Task,
): Promise<LoadedElectrodes> {
  const { path, channels, electrodeFile } = recording;
  const align = isTemplate ? "scaled" : "rigid";
  if (electrodeFile !== undefined)
    return electrodesOfFile({ file: electrodeFile, align }, recording, { ...context, folder: "" }, task);
  if (!channels.some(({ position }) => position)) return byNames(recording, context, task);
  const own = await ownPositions(recording, context);
  // On the patient's own head, measured positions are better than standard ones.
  const measured = electrodesOfRows(own.names).filter((name) => name !== undefined);
  if (measured.length <= (isTemplate ? 1 : 0.9) * labelsOf(recording).sites.length)
    return byNames(recording, context, task);
  task.note(`The electrodes are placed by the positions in ${path}.`);
  return byPositions(own, { align }, recording, context, task);
}
