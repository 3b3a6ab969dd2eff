import { readGradientRows } from "../formats/diffusion/gradients.js";
import type { Files } from "../formats/files.js";
import { readTracts } from "../formats/tracts/index.js";
import { lineLength } from "../head/fibers/polyline.js";
import type { Task } from "../task.js";
import { inMillimetres, type Description } from "./description.js";

export async function describeTracts(files: Files, path: string, task: Task): Promise<Description> {
  const [low, high] = [Infinity, -Infinity].map((start) => [start, start, start]);
  let [streamlines, points, length] = [0, 0, 0];
  let first: number[] | undefined;
  const visit = (line: Float64Array): void => {
    streamlines++;
    points += line.length / 3;
    length += lineLength(line);
    if (line.length > 0) first ??= inMillimetres(line.subarray(0, 3));
    for (let i = 0; i < line.length; i++) {
      low[i % 3] = Math.min(low[i % 3], line[i]);
      high[i % 3] = Math.max(high[i % 3], line[i]);
    }
  };
  await readTracts(files, path, { needsNoPlace: true }, visit, task);
  const [meanLengthMm] = inMillimetres([length / streamlines]);
  const place = first && { meanLengthMm, firstPointMm: first, lowMm: inMillimetres(low), highMm: inMillimetres(high) };
  return { kind: "tracts", streamlines, points, ...place };
}

/** A .bval or a .bvec file. */
export async function describeGradients(files: Files, path: string): Promise<Description> {
  const rows = await readGradientRows(files, path);
  if (/vals?$/i.test(path)) return { kind: "b-values", frames: rows.flat().length, values: rows.flat() };
  const directions = rows.length === 3 ? rows[0].map((_, frame) => rows.map((row) => row[frame])) : rows;
  return { kind: "gradient directions", frames: directions.length, directions };
}
