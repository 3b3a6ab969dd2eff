// Where the first dialog opens.
import { homedir } from "node:os";
import { dirname, join, relative } from "node:path";
import { nodeFiles } from "../files.js";

/** A program that is started from its icon is put in the root, the home, its own folder or one of Windows's. */
function isChosen(folder: string): boolean {
  const { SystemRoot } = process.env;
  const given = [dirname(folder), homedir(), dirname(process.execPath), SystemRoot && join(SystemRoot, "System32")];
  return !given.some((other) => other && relative(other, folder) === "");
}

/** The folder of the terminal that started the app, or else that of the latest study, or the user's documents. */
export async function firstFolder(working: string, recents: readonly string[]): Promise<string> {
  if (isChosen(working)) return working;
  for (const folder of [...recents.map((study) => dirname(study)), join(homedir(), "Documents")])
    if ((await nodeFiles.kind(folder)) === "folder") return folder;
  return homedir();
}
