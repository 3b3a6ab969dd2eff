import { advise, by } from "../../advice.js";
import { isArtefact, isBoundary, labelKey, withChannelsApart } from "../../model/marks.js";
import type { Mark } from "../../model/recording.js";
import { warnWith, type Task } from "../../task.js";
import { excerpt, listed } from "../../words.js";
import { baseName, type Files } from "../files.js";
import { readLabelledText } from "../text/labelled.js";
import { withChannelTable } from "./channel-table.js";
import { parseEventTable } from "./marks/event-table.js";
import type { StoredRecording } from "./stored.js";
import { timeAxisOf } from "./time-axis.js";

const BIDS_NAME = /^(sub-[^_]+(?:_[^_]+)*)_i?eeg\.\w+$/;
/** From a modality's folder up through session and subject to the dataset's root. */
const LEVELS = 4;

/** From the recording's folder up to the one that describes the dataset, or else as far as the names are BIDS's. */
async function foldersAbove(files: Files, path: string): Promise<string[]> {
  const folders = [files.folderOf(path)];
  while (folders.length < LEVELS) folders.push(files.join(folders[folders.length - 1], ".."));
  const descriptions = await Promise.all(
    folders.map((folder) => files.kind(files.join(folder, "dataset_description.json"))),
  );
  const root = descriptions.includes("file")
    ? descriptions.indexOf("file")
    : folders.findIndex((folder) => !/^(i?eeg|ses-.*|sub-.*)$/.test(baseName(folder)));
  return root < 0 ? folders : folders.slice(0, root + 1);
}

/**
 * The side files with this suffix that apply. By BIDS's rule of inheritance, they are the nearest whose names hold no
 * entity that the recording's lacks. Electrode files add the entity "space".
 */
async function findSideFiles(
  files: Files,
  path: string,
  entities: readonly string[],
  suffix: string,
): Promise<string[]> {
  for (const folder of await foldersAbove(files, path)) {
    const fitting = (await files.list(folder)).flatMap((name) => {
      const parts = name.split("_").filter((part) => !part.startsWith("space-"));
      const fits = parts.pop() === suffix && parts.every((part) => entities.includes(part));
      return fits ? { name, shared: parts.length } : [];
    });
    const most = Math.max(...fitting.map(({ shared }) => shared));
    if (fitting.length > 0)
      return fitting.filter(({ shared }) => shared === most).map(({ name }) => files.join(folder, name));
  }
  return [];
}

/**
 * Converters copy a recording's own marks into the table, and people then review them there. So the table is the whole
 * list for each label that it has, except that no join or artefact is ever forgotten.
 */
function mergeMarks(own: readonly Mark[], table: readonly Mark[], rateHz: number): { marks: Mark[]; dropped: Mark[] } {
  const bySample = new Map<number, string[]>();
  for (const { time, label } of table) {
    const sample = Math.round(time * rateHz);
    bySample.getOrInsert(sample, []).push(labelKey(label));
  }
  const isListed = ({ time, label }: Mark): boolean =>
    [-1, 0, 1].some((step) => bySample.get(Math.round(time * rateHz) + step)?.includes(labelKey(label)));
  const labels = new Set([...bySample.values()].flat());
  const isDropped = ({ label }: Mark): boolean =>
    labels.has(labelKey(label)) && !isBoundary(label) && !isArtefact(label);
  const others = own.filter((mark) => !isListed(mark));
  return { marks: [...table, ...others.filter((mark) => !isDropped(mark))], dropped: others.filter(isDropped) };
}

/** A recording with a BIDS name takes its channels, events and positions from the files beside it. */
export async function withBidsFiles(
  files: Files,
  path: string,
  stored: StoredRecording,
  task: Task,
): Promise<StoredRecording> {
  const entities = BIDS_NAME.exec(baseName(path))?.[1].split("_");
  if (!entities) return stored;
  const isIntracranial = /_ieeg\.\w+$/.test(path);
  let recording: StoredRecording = isIntracranial
    ? { ...stored, channels: stored.channels.map((channel) => ({ ...channel, implanted: true })) }
    : stored;
  const [channelsPath] = await findSideFiles(files, path, entities, "channels.tsv");
  if (channelsPath) recording = await withChannelTable(files, channelsPath, recording, task);
  let { marks } = recording;
  const [eventsPath] = await findSideFiles(files, path, entities, "events.tsv");
  if (eventsPath) {
    const axis = timeAxisOf(recording);
    const table = parseEventTable(await readLabelledText(files, eventsPath, task), eventsPath, axis, task);
    const merged = mergeMarks(marks, withChannelsApart(table), axis.rateHz);
    marks = merged.marks;
    if (merged.dropped.length > 0) {
      const dropped = merged.dropped.map(({ label, time }) => excerpt(`${label} at ${time.toFixed(3)} s`));
      task.warn(
        `${eventsPath}: It is the list of marks for its labels, so these of the recording's own are left out: ${listed(dropped, 8)}.`,
      );
    }
  }
  const [electrodeFile, ...otherSpaces] = await findSideFiles(files, path, entities, "electrodes.tsv");
  if (otherSpaces.length > 0)
    warnWith(
      task,
      `${path}: It has electrodes in several spaces, and ${baseName(electrodeFile)} is taken.`,
      advise`For another, choose its file${by("electrodes.file")}.`,
    );
  return { ...recording, marks, electrodeFile };
}
