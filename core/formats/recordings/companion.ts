import type { Task } from "../../task.js";
import { baseName, type Files } from "../files.js";

/**
 * The file that a header points to. People rename the files of a recording and leave the pointer, or move them from a
 * system that ignores case, so the header's own name with each of `extensions` is tried too.
 */
export async function findCompanion(
  files: Files,
  header: string,
  stated: string | undefined,
  extensions: readonly string[],
  task: Task,
): Promise<string | undefined> {
  const folder = files.folderOf(header);
  const stem = baseName(header).replace(/\.[^.]*$/, "");
  // "$b" is BrainVision's sign for the header's own name.
  const pointer = stated?.replace("$b", () => stem);
  const names = await files.list(folder);
  const loosely = (name: string): string => name.normalize().toLowerCase();
  const beside = (wanted: string): string | undefined =>
    names.includes(wanted) ? wanted : names.find((name) => loosely(name) === loosely(wanted));
  const pointed = pointer === undefined ? undefined : beside(baseName(pointer));
  const namesake = extensions.map((extension) => beside(stem + extension)).find((name) => name !== undefined);
  if (pointed !== undefined) {
    if (namesake !== undefined && !loosely(pointed).startsWith(`${loosely(stem)}.`))
      task.warn(`${header}: It names "${pointed}", which is read, although "${namesake}" lies beside it too.`);
    return files.join(folder, pointed);
  }
  if (pointer !== undefined && (await files.kind(files.join(folder, pointer))) === "file")
    return files.join(folder, pointer);
  if (namesake === undefined) return undefined;
  if (pointer !== undefined)
    task.warn(`${header}: It names "${pointer}", which is missing. "${namesake}" is read instead.`);
  return files.join(folder, namesake);
}
