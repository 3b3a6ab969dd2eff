// Asks for files: by the system's dialog in Electron, and by our own in a browser, where the files are the service's.
import { defineStore } from "pinia";
import { ref, shallowRef } from "vue";
import type { FileFilter, FileQuestion } from "../../electron/bridge.js";
import { ALL_FILES, filesLike } from "../file-types.js";
import { shell } from "../service.js";
import { folderOf, inFolder } from "../words.js";

export const useChooser = defineStore("chooser", () => {
  /** Where the last file was chosen. */
  const folder = ref("");
  const asking = shallowRef<Omit<FileQuestion, "path"> & { name: string; answer(paths: string[]): void }>();

  async function ask(title: string, mode: FileQuestion["mode"], type: FileFilter, name = ""): Promise<string[]> {
    const question = { title, mode, filters: [...new Set([type, ALL_FILES])] };
    const paths = await (shell?.chooseFiles({ ...question, path: inFolder(folder.value, name) }) ??
      new Promise<string[]>((answer) => (asking.value = { ...question, name, answer })));
    asking.value = undefined;
    if (paths.length > 0) folder.value = folderOf(paths[0]);
    return paths;
  }

  const choose = (title: string, type: FileFilter | "folder"): Promise<string[]> =>
    type === "folder" ? ask(title, "folder", ALL_FILES) : ask(title, "open", type);

  const chooseTarget = async (title: string, name: string, type = filesLike(name)): Promise<string | undefined> =>
    (await ask(title, "save", type, name))[0];

  return { folder, asking, choose, chooseTarget };
});
