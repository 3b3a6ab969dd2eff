import { bytesSource, type Files } from "../../core/formats/files.js";
import { readTracts, type TractOptions } from "../../core/formats/tracts/index.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";

/** In millimetres, rounded to a thousandth. */
export async function read(file: string | Uint8Array, options: TractOptions = {}, task = quietTask) {
  const files: Files =
    typeof file === "string"
      ? nodeFiles
      : { ...nodeFiles, kind: async () => "file", open: async (path) => bytesSource(path, file) };
  const lines: number[][] = [];
  const visit = (line: Float64Array) => lines.push(Array.from(line, (metres) => Math.round(metres * 1e6) / 1e3 + 0));
  await readTracts(files, typeof file === "string" ? file : "tracts", options, visit, task);
  return lines;
}
