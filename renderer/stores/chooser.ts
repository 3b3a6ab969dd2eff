// Asks for files: by the system's dialog in Electron, and by our own in a browser, where the files are the service's.
import { defineStore } from "pinia";
import { ref, shallowRef } from "vue";
import type { FileQuestion } from "../../electron/bridge.js";
import { shell } from "../service.js";
import { folderOf, inFolder } from "../words.js";

export const useChooser = defineStore("chooser", () => {
  /** Where the last file was chosen. */
  const folder = ref("");
  const asking = shallowRef<Omit<FileQuestion, "path"> & { name: string; answer(paths: string[]): void }>();

  async function choose(title: string, mode: FileQuestion["mode"] = "open", name = ""): Promise<string[]> {
    const paths = await (shell?.chooseFiles({ title, mode, path: inFolder(folder.value, name) }) ??
      new Promise<string[]>((answer) => (asking.value = { title, mode, name, answer })));
    asking.value = undefined;
    if (paths.length > 0) folder.value = folderOf(paths[0]);
    return paths;
  }

  const chooseTarget = async (title: string, name: string): Promise<string | undefined> =>
    (await choose(title, "save", name))[0];

  return { folder, asking, choose, chooseTarget };
});
