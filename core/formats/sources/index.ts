import type { Task } from "../../task.js";
import { gunzipIfNeeded } from "../binary/compression.js";
import { extensionOf, type Files } from "../files.js";
import { isMeshFile, readMesh } from "../meshes/index.js";
import { decodeText } from "../text/decode.js";
import { cortexSources } from "./cortex.js";
import type { SourceFile } from "./source-file.js";
import { readSourceArray, readSourceTable } from "./table.js";

/** A table, a NumPy array, OpenMEEG's dipoles or a cortex mesh. */
export async function readSources(files: Files, path: string, task: Task): Promise<SourceFile> {
  if (await isMeshFile(files, path)) {
    const mesh = await readMesh(files, path, task);
    return { ...cortexSources(mesh, path, task), unit: mesh.unit, frame: mesh.frame, toScanner: mesh.toScanner };
  }
  const bytes = gunzipIfNeeded(await files.read(path), path);
  return extensionOf(path) === "npy"
    ? readSourceArray(bytes, path)
    : readSourceTable(decodeText(bytes, path), path, task);
}
