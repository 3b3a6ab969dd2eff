import { InputError } from "../../errors.js";
import { extensionOf, type Files } from "../../formats/files.js";
import { readVolume } from "../../formats/volumes/index.js";
import type { Task } from "../../task.js";
import { holdsLabels } from "../segment/labels/tissues.js";
import type { Anatomy } from "./anatomy.js";
import { readBrainstormAnatomy } from "./brainstorm.js";
import { readFieldTripAnatomy } from "./fieldtrip.js";
import { readFreeSurferAnatomy } from "./freesurfer.js";
import { checkVolume, clearGaps, removeOffset } from "./images.js";
import { readSimnibsAnatomy } from "./simnibs.js";

async function readFolder(files: Files, folder: string, task: Task): Promise<Anatomy | undefined> {
  for (const read of [readSimnibsAnatomy, readFreeSurferAnatomy, readBrainstormAnatomy]) {
    const anatomy = await read(files, folder, task);
    if (anatomy) return anatomy;
  }
  return undefined;
}

export interface AnatomyOptions {
  /** Says that a single volume holds labels. */
  readonly isLabels: boolean;
  /** The number of a DICOM series. */
  readonly series?: number;
  /** The T1 that goes with a volume of labels. */
  readonly t1?: string;
}

async function readAny(files: Files, path: string, options: AnatomyOptions, task: Task): Promise<Anatomy> {
  const isFolder = (await files.kind(path)) === "folder";
  if (!isFolder && extensionOf(path) === "mat") return readFieldTripAnatomy(files, path, task);
  const anatomy = isFolder && (await readFolder(files, path, task));
  if (anatomy) return anatomy;
  const image = { file: path, value: await readVolume(files, path, task, options.series) };
  clearGaps(image.value);
  return options.isLabels || holdsLabels(image.value) ? { labels: image } : { t1: image };
}

/** An image, a volume of labels, a DICOM folder, a FieldTrip volume, or a FreeSurfer, SimNIBS or Brainstorm subject. */
export async function readAnatomy(files: Files, path: string, options: AnatomyOptions, task: Task): Promise<Anatomy> {
  let anatomy = await readAny(files, path, options, task);
  if (options.t1 !== undefined) {
    if (!anatomy.labels) {
      const cause = "--t1 goes with a volume of tissue labels, and this is none.";
      throw new InputError({ file: path, cause, remedy: "Leave out --t1, or say what the labels are with --labels." });
    }
    anatomy = {
      ...anatomy,
      t1: { file: options.t1, value: await readVolume(files, options.t1, task, options.series) },
    };
  }
  for (const image of [anatomy.t1, anatomy.labels]) {
    if (!image) continue;
    checkVolume(image);
    clearGaps(image.value);
  }
  if (anatomy.t1) removeOffset(anatomy.t1.value);
  return anatomy;
}
