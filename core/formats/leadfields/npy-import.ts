import * as z from "zod";
import type { Task } from "../../task.js";
import { readNpy } from "../binary/npy.js";
import type { Files } from "../files.js";
import { decodeText } from "../text/decode.js";
import { UNSTATED_FRAME, unusableLeadfield, type ImportedLeadfield } from "./imported.js";
import { sidecarPath } from "./npy.js";

const point = z.tuple([z.number(), z.number(), z.number()]);
const sidecarSchema = z.object({
  frame: z.string(),
  electrodes: z.array(z.object({ name: z.string(), position: point })),
  sources: z.array(point),
});

function parseSidecar(text: string): z.infer<typeof sidecarSchema> | undefined {
  try {
    return sidecarSchema.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

/** A `.npy` matrix, with the names and positions from our own file beside it if that is there. */
export async function readNpyLeadfield(files: Files, path: string, task: Task): Promise<ImportedLeadfield> {
  const { shape, values } = readNpy(await files.read(path), path);
  if (shape.length !== 2 && !(shape.length === 3 && shape[2] === 3))
    throw unusableLeadfield(path, `Its shape, (${shape.join(", ")}), is not electrodes by three columns a source.`);
  const bare = { format: "NumPy", frame: UNSTATED_FRAME, electrodeCount: shape[0], gain: values };
  const beside = sidecarPath(path);
  if ((await files.kind(beside)) !== "file") return bare;
  const sidecar = parseSidecar(decodeText(await files.read(beside), beside));
  if (sidecar?.electrodes.length !== shape[0] || 3 * sidecar.sources.length * shape[0] !== values.length) {
    task.warn(`${beside}: It does not describe the matrix beside it, and is ignored.`);
    return bare;
  }
  return {
    ...bare,
    frame: sidecar.frame,
    names: sidecar.electrodes.map(({ name }) => name),
    electrodePositions: Float64Array.from(sidecar.electrodes.flatMap(({ position }) => position)),
    sourcePositions: Float64Array.from(sidecar.sources.flat()),
  };
}
