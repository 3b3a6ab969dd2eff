import { InputError } from "../errors.js";
import type { Files } from "../formats/files.js";
import { readLeadfield } from "../formats/leadfields/read.js";
import { readVolume } from "../formats/volumes/index.js";
import { bounds } from "../geometry/bounds.js";
import { transpose } from "../geometry/matrix3.js";
import { pointAt } from "../geometry/vector.js";
import { volumeCorners, voxelSize } from "../model/volume.js";
import type { Task } from "../task.js";
import { inMillimetres, type Description } from "./description.js";
import { describeGradients, describeTracts } from "./diffusion.js";
import { describeGeometry } from "./geometry.js";
import { recogniseFile } from "./recognise.js";
import { knownRefusal } from "./refused.js";
import { describeCovariance, describeMarks, describeRecording } from "./signals.js";

export interface InspectOptions {
  /** Whether to include the patient's name and birth date. */
  readonly patient?: boolean;
  /** What a study names. Without it, a study is only recognised. */
  readonly describeStudy?: (path: string) => Promise<object>;
}

function boxInMm(points: ArrayLike<number>): { lowMm: number[]; highMm: number[] } {
  const { low, high } = bounds(points);
  return { lowMm: inMillimetres(low), highMm: inMillimetres(high) };
}

async function describeVolume(files: Files, path: string, task: Task): Promise<Description> {
  const volume = await readVolume(files, path, task);
  const { size, frames, intent, values, toWorld } = volume;
  // The side of the head toward which each voxel axis runs.
  const axes = transpose(toWorld.linear).map((step) => {
    const lengths = step.map(Math.abs);
    const main = lengths.indexOf(Math.max(...lengths));
    return (step[main] > 0 ? "RAS" : "LPI")[main];
  });
  let [least, greatest] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  return {
    kind: "volume",
    size,
    frames,
    intent: intent || undefined,
    voxelMm: inMillimetres(voxelSize(volume)),
    axes: axes.join(""),
    voxelToWorldMm: toWorld.linear.map((row, i) => inMillimetres([...row, toWorld.shift[i]])),
    ...boxInMm(volumeCorners(volume)),
    range: [least, greatest],
  };
}

async function describeLeadfield(files: Files, path: string, task: Task): Promise<Description> {
  const { format, frame, electrodeCount, gain, names, electrodePositions, sourcePositions } = await readLeadfield(
    files,
    path,
    task,
  );
  return {
    kind: "leadfield",
    format,
    frame,
    shape: [electrodeCount, gain.length / electrodeCount],
    sources: gain.length / electrodeCount / 3,
    unit: "V/(A·m), on the average reference",
    rootMeanSquare: Math.sqrt(gain.reduce((sum, value) => sum + value * value, 0) / gain.length),
    ...(sourcePositions && boxInMm(sourcePositions)),
    electrodes: names?.map((name, i) => ({
      name,
      positionMm: electrodePositions && inMillimetres(pointAt(electrodePositions, i)),
    })),
  };
}

async function describeOther(files: Files, path: string, task: Task): Promise<Description> {
  const refusal = await knownRefusal(files, path);
  if (refusal) throw refusal;
  const description = await describeGeometry(files, path, task);
  if (description) return description;
  throw new InputError({
    file: path,
    cause: "Neither its name nor its content is that of a file that headfield reads.",
    remedy:
      "Give a recording, a study, an MRI, tracts, a mesh, electrodes, sources, marks, a covariance or a leadfield.",
  });
}

/** What a file holds, as headfield reads it. */
export async function inspectFile(
  files: Files,
  path: string,
  options: InspectOptions,
  task: Task,
): Promise<Description> {
  switch (await recogniseFile(files, path)) {
    case "recording":
      return describeRecording(files, path, options.patient ?? false, task);
    case "marks":
      return describeMarks(files, path, task);
    case "covariance":
      return describeCovariance(files, path);
    case "leadfield":
      return describeLeadfield(files, path, task);
    case "volume":
      return describeVolume(files, path, task);
    case "tracts":
      return describeTracts(files, path, task);
    case "gradients":
      return describeGradients(files, path);
    case "study":
      return { kind: "study", ...(await options.describeStudy?.(path)) };
    case "geometry":
      return describeOther(files, path, task);
  }
}
