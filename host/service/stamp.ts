import { stat } from "node:fs/promises";
import { withoutPart } from "./study-paths.js";

/** Changes when the file does. A missing file has none. */
export async function stampOf(path: string): Promise<string | undefined> {
  const file = await stat(path)
    .catch(() => stat(withoutPart(path)))
    .catch(() => undefined);
  return file && (file.isDirectory() ? "folder" : `${file.size} ${file.mtimeMs}`);
}
