import type { BrowserWindow, Dialog, OpenDialogOptions } from "electron";
import * as z from "zod";

const questionSchema = z.strictObject({
  title: z.string(),
  mode: z.enum(["open", "folder", "save"]),
  path: z.string(),
  filters: z.array(z.strictObject({ name: z.string(), extensions: z.array(z.string()) })).optional(),
});

const PROPERTIES: Record<"open" | "folder", OpenDialogOptions["properties"]> = {
  open: ["openFile", "multiSelections"],
  folder: ["openDirectory"],
};

/** The page's question, put by a native dialog. No path comes back if it is cancelled. */
export async function chooseFiles(dialog: Dialog, window: BrowserWindow, question: unknown): Promise<string[]> {
  const { title, mode, path: defaultPath, filters } = questionSchema.parse(question);
  const common = { title, defaultPath, filters };
  if (mode !== "save")
    return (await dialog.showOpenDialog(window, { ...common, properties: PROPERTIES[mode] })).filePaths;
  // Linux replaces a file without asking, unless it is told to ask.
  const { filePath } = await dialog.showSaveDialog(window, {
    ...common,
    properties: ["showOverwriteConfirmation", "createDirectory"],
  });
  return filePath ? [filePath] : [];
}
