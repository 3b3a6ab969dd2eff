import type { BrowserWindow, Dialog, OpenDialogOptions } from "electron";
import { z } from "zod";

const questionSchema = z.strictObject({
  title: z.string(),
  mode: z.enum(["open", "folder", "save"]),
  path: z.string(),
});

const PROPERTIES: Record<"open" | "folder", OpenDialogOptions["properties"]> = {
  open: ["openFile", "multiSelections"],
  folder: ["openDirectory"],
};

/** The page's question, put by a native dialog. No path comes back if it is cancelled. */
export async function chooseFiles(dialog: Dialog, window: BrowserWindow, question: unknown): Promise<string[]> {
  const { title, mode, path: defaultPath } = questionSchema.parse(question);
  if (mode !== "save")
    return (await dialog.showOpenDialog(window, { title, defaultPath, properties: PROPERTIES[mode] })).filePaths;
  // Linux replaces a file without asking, unless it is told to ask.
  const { filePath } = await dialog.showSaveDialog(window, {
    title,
    defaultPath,
    properties: ["showOverwriteConfirmation", "createDirectory"],
  });
  return filePath ? [filePath] : [];
}
