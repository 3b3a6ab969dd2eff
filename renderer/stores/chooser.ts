// Asks for files: by the system's dialog in Electron, and by our own in a browser, where the files are the service's.
import { defineStore } from "pinia";
import { ref, shallowRef } from "vue";
import { baseName } from "../../core/formats/files.js";
import type { FileFilter, FileQuestion } from "../../electron/bridge.js";
import { ALL_FILES } from "../file-types.js";
import { call, shell } from "../service.js";
import { folderOf, inFolder } from "../words.js";

export interface Asking extends Omit<FileQuestion, "path"> {
  readonly name: string;
  /** Of a file to save: the path as it will be, or why it cannot be used. */
  readonly complete?: (path: string) => string | { complaint: string };
  readonly answer: (paths: string[]) => void;
}

/** The folder itself or, if it is gone, the nearest one above it. */
async function nearestFolder(path: string): Promise<string> {
  const isGone = (await call("kind", { path }).catch(() => "folder")) !== "folder";
  const above = isGone && (folderOf(path) || "/");
  return above && above !== path ? nearestFolder(above) : path;
}

export const useChooser = defineStore("chooser", () => {
  /** Where the last file was chosen. */
  const folder = ref("");
  const asking = shallowRef<Asking>();
  let isOpen = false;
  const confirming = shallowRef<{ title: string; text: string; action: string; answer(is: boolean): void }>();

  async function confirm(title: string, text: string, action: string): Promise<boolean> {
    if (confirming.value) return false;
    const isConfirmed = await new Promise<boolean>((answer) => (confirming.value = { title, text, action, answer }));
    confirming.value = undefined;
    return isConfirmed;
  }

  async function ask(
    { name, complete, ...asked }: Omit<Asking, "answer" | "filters">,
    type: FileFilter,
  ): Promise<string[]> {
    // A second question would leave the first without an answer.
    if (isOpen) return [];
    isOpen = true;
    const question = { ...asked, filters: [...new Set([type, ALL_FILES])] };
    folder.value = await nearestFolder(folder.value);
    const answered =
      shell?.chooseFiles({ ...question, path: inFolder(folder.value, name) }) ??
      new Promise<string[]>((answer) => (asking.value = { ...question, name, complete, answer }));
    const paths = await answered.finally(() => ([asking.value, isOpen] = [undefined, false]));
    if (paths.length > 0) folder.value = folderOf(paths[0]);
    return paths;
  }

  const choose = (title: string, type: FileFilter | "folder"): Promise<string[]> =>
    type === "folder"
      ? ask({ title, mode: "folder", name: "" }, ALL_FILES)
      : ask({ title, mode: "open", name: "" }, type);

  /** `named` is the path that the dialog gave, which the user has agreed to replace. A system's dialog completes none. */
  async function chooseTarget(
    title: string,
    name: string,
    type: FileFilter,
    complete: NonNullable<Asking["complete"]>,
  ): Promise<{ path: string; named: string } | undefined> {
    const [named] = await ask({ title, mode: "save", name, complete }, type);
    if (!named) return undefined;
    const path = complete(named);
    if (typeof path === "string") return { path, named };
    const triesAgain = await confirm(`${baseName(named)} was not saved`, path.complaint, "Choose another name");
    return triesAgain ? chooseTarget(title, name, type, complete) : undefined;
  }

  return { folder, asking, confirming, confirm, choose, chooseTarget };
});
