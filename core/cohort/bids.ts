import { InputError } from "../errors.js";
import type { Files } from "../formats/files.js";
import { listed } from "../words.js";
import type { Task } from "../task.js";
import type { Member } from "./member.js";

const RECORDING = /^(sub-.+)_eeg\.(edf|bdf|vhdr|set|fif)$/i;

async function foldersIn(files: Files, folder: string, prefix: string): Promise<string[]> {
  const names = (await files.list(folder)).filter((name) => name.startsWith(prefix));
  const kinds = await Promise.all(names.map((name) => files.kind(files.join(folder, name))));
  return names.filter((_, k) => kinds[k] === "folder");
}

/** A member for each scalp recording. Its head is derivatives/headfield/sub-…/[ses-…/]study.json, if there is one. */
export async function readBidsCohort(files: Files, root: string, task: Task): Promise<Member[]> {
  const members: Member[] = [];
  const without: string[] = [];
  for (const subject of await foldersIn(files, root, "sub-")) {
    const before = members.length;
    const sessions = await foldersIn(files, files.join(root, subject), "ses-");
    for (const place of [subject, ...sessions.map((session) => `${subject}/${session}`)]) {
      const folder = files.join(root, `${place}/eeg`);
      if ((await files.kind(folder)) !== "folder") continue;
      const studies = [place, subject].map((each) => files.join(root, `derivatives/headfield/${each}/study.json`));
      const study = studies[(await Promise.all(studies.map((each) => files.kind(each)))).indexOf("file")] as
        string | undefined;
      for (const name of await files.list(folder)) {
        const stem = RECORDING.exec(name)?.[1];
        if (stem) members.push({ subject: stem, study, recording: files.join(folder, name) });
      }
    }
    if (members.length === before) without.push(subject);
  }
  if (members.length === 0)
    throw new InputError({
      file: root,
      cause: "It holds no recording named as BIDS does, such as sub-01/eeg/sub-01_task-rest_eeg.edf.",
      remedy: "Name the root of a BIDS data set, or a table of studies.",
    });
  if (without.length > 0) task.warn(`${root}: There is no EEG recording for ${listed(without, 10)}.`);
  return members;
}
