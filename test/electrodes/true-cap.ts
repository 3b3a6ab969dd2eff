import { TriangleTree } from "../../core/geometry/triangle-tree.js";
import { pointsOf, scale, type Vec3 } from "../../core/geometry/vector.js";
import { standardPositions } from "../../core/head/montage/standard.js";
import { maximum } from "../../core/math/statistics.js";
import { FIDUCIALS, MNI_LANDMARKS, type Landmarks } from "../../core/model/landmarks.js";
import { montageLabels } from "../../core/model/names/sites.js";
import { loadElectrodes, type ElectrodeContext } from "../../core/study/load/electrodes.js";
import type { ElectrodeOptions } from "../../core/study/schema/electrodes.js";
import { memoryFiles, type Contents } from "../formats/support.js";
import { listeningTask } from "../support/run.js";
import { missesInMm, templateScalp } from "./support.js";

export const scalp = await templateScalp();

export const NAMES = montageLabels("10-10").filter((name) => !name.startsWith("N"));

export const NUMBERS = NAMES.map((_, e) => `EEG ${e + 1}`);

export const TRUTH = standardPositions(NAMES, new TriangleTree(scalp), MNI_LANDMARKS) as Vec3[];

export type Move = (point: Vec3) => Vec3;

export const unmoved: Move = (point) => point;

export const toNoseLeftUp: Move = ([x, y, z]) => [y + 0.02, -x, z + 0.045];

export const turn =
  (axis: number, angle: number): Move =>
  (point) => {
    const turned: [number, number, number] = [...point];
    const [a, b] = [(axis + 1) % 3, (axis + 2) % 3];
    turned[a] = Math.cos(angle) * point[a] - Math.sin(angle) * point[b];
    turned[b] = Math.sin(angle) * point[a] + Math.cos(angle) * point[b];
    return turned;
  };

/** The true cap as a table in mm, in another frame. */
export function table(move: Move, names = NAMES, fiducials?: Landmarks) {
  const rows = names.map((name, e): [string, Vec3] => [name, TRUTH[e]]);
  if (fiducials) rows.push(...FIDUCIALS.map((name): [string, Vec3] => [name, fiducials[name]]));
  return rows.map(([name, point]) => `${name}\t${scale(move(point), 1000).join("\t")}\n`).join("");
}

export async function load(
  text: string,
  options: ElectrodeOptions = {},
  more: Partial<Omit<ElectrodeContext, "files">> & { files?: Contents } = {},
) {
  const task = listeningTask();
  const context = {
    folder: "",
    units: "mm",
    scalp,
    landmarks: MNI_LANDMARKS,
    ...more,
    files: memoryFiles({ "cap.txt": text, ...more.files }),
  } as const;
  const loaded = await loadElectrodes({ file: "cap.txt", ...options }, context, task);
  const misses = missesInMm(pointsOf(loaded.positions).slice(0, TRUTH.length), TRUTH);
  return {
    ...loaded,
    misses,
    worst: maximum(misses),
    warnings: task.warnings.join("\n"),
    notes: task.notes.join("\n"),
  };
}
