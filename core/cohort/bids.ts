import { InputError } from "../errors.js";
import type { Files } from "../formats/files.js";
import type { Task } from "../task.js";
import { listed } from "../words.js";
import type { Member } from "./member.js";

const RECORDING = /^(sub-.+)_eeg\.(edf|bdf|vhdr|set|fif)$/i;

async function foldersIn(files: Files, folder: string, prefix: string): Promise<string[]> {
  const names = (await files.list(folder)).filter((name) => name.startsWith(prefix));
  const kinds = await Promise.all(names.map((name) => files.kind(files.join(folder, name))));
  return names.filter((_, k) => kinds[k] === "folder");
}

/** The head of a subject or of a session, if it has one. */
async function studyOf(files: Files, root: string, place: string): Promise<string | undefined> {
  const path = files.join(root, `derivatives/headfield/${place}/study.json`);
  return (await files.kind(path)) === "file" ? path : undefined;
}

/** One for each scalp recording. A subject that has a head and no recording gets its leadfield. */
async function membersOf(files: Files, root: string, subject: string): Promise<Member[]> {
  const members: Member[] = [];
  const own = await studyOf(files, root, subject);
  const sessions = await foldersIn(files, files.join(root, subject), "ses-");
  for (const place of [subject, ...sessions.map((session) => `${subject}/${session}`)]) {
    const folder = files.join(root, `${place}/eeg`);
    if ((await files.kind(folder)) !== "folder") continue;
    const study = (await studyOf(files, root, place)) ?? own;
    for (const name of await files.list(folder)) {
      const stem = RECORDING.exec(name)?.[1];
      if (stem) members.push({ subject: stem, study, recording: files.join(folder, name) });
    }
  }
  return members.length === 0 && own ? [{ subject, study: own }] : members;
}

export async function readBidsCohort(files: Files, root: string, task: Task): Promise<Member[]> {
  const members: Member[] = [];
  const without: string[] = [];
  for (const subject of await foldersIn(files, root, "sub-")) {
    const own = await membersOf(files, root, subject);
    members.push(...own);
    if (!own.some(({ recording }) => recording)) without.push(subject);
  }
  if (members.length === 0)
    throw new InputError({
      file: root,
      cause: "It holds no recording named as BIDS does, such as sub-01/eeg/sub-01_task-rest_eeg.edf.",
      remedy: "Name the root of a BIDS data set, or a table of studies.",
    });
  if (without.length > 0) task.warn(`${root}: There is no EEG recording for ${listed(without, 10)}.`);
  const headless = members.filter(({ study }) => !study).map(({ subject }) => subject);
  if (headless.length > 0 && headless.length < members.length)
    task.warn(`${root}: Unlike the others, there is no head in derivatives/headfield for ${listed(headless, 10)}.`);
  return members;
}
