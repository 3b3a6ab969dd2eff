import { InputError } from "../../errors.js";
import { extensionOf, type Files } from "../../formats/files.js";
import { readVolume } from "../../formats/volumes/index.js";
import type { Task } from "../../task.js";
import { holdsLabels } from "../segment/labels/tissues.js";
import { readBrainstormSubject } from "./brainstorm.js";
import { readFieldTripSubject } from "./fieldtrip.js";
import { readFreeSurferSubject } from "./freesurfer.js";
import { checkVolume, clearGaps, removeOffset } from "./images.js";
import { readSimnibsSubject } from "./simnibs.js";
import type { Subject } from "./subject.js";

async function readFolder(files: Files, folder: string, task: Task): Promise<Subject | undefined> {
  for (const read of [readSimnibsSubject, readFreeSurferSubject, readBrainstormSubject]) {
    const subject = await read(files, folder, task);
    if (subject) return subject;
  }
  return undefined;
}

export interface SubjectOptions {
  /** Says that a single volume holds labels. */
  readonly isLabels: boolean;
  /** The number of a DICOM series. */
  readonly series?: number;
  /** The T1 that goes with a volume of labels. */
  readonly t1?: string;
}

async function readAny(files: Files, path: string, options: SubjectOptions, task: Task): Promise<Subject> {
  const isFolder = (await files.kind(path)) === "folder";
  if (!isFolder && extensionOf(path) === "mat") return readFieldTripSubject(files, path, task);
  const subject = isFolder && (await readFolder(files, path, task));
  if (subject) return subject;
  const image = { file: path, value: await readVolume(files, path, task, options.series) };
  clearGaps(image.value);
  return options.isLabels || holdsLabels(image.value) ? { labels: image } : { t1: image };
}

/** An image, a volume of labels, a DICOM folder, a FieldTrip volume, or a FreeSurfer, SimNIBS or Brainstorm subject. */
export async function readSubject(files: Files, path: string, options: SubjectOptions, task: Task): Promise<Subject> {
  let subject = await readAny(files, path, options, task);
  if (options.t1 !== undefined) {
    if (!subject.labels) {
      const cause = "--t1 goes with a volume of tissue labels, and this is none.";
      throw new InputError({ file: path, cause, remedy: "Leave out --t1, or say what the labels are with --labels." });
    }
    subject = {
      ...subject,
      t1: { file: options.t1, value: await readVolume(files, options.t1, task, options.series) },
    };
  }
  for (const image of [subject.t1, subject.labels]) {
    if (!image) continue;
    checkVolume(image);
    clearGaps(image.value);
  }
  if (subject.t1) removeOffset(subject.t1.value);
  return subject;
}
