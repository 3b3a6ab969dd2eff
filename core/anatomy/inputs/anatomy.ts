import { keep, type Problem } from "../../errors.js";
import { readDigitisation } from "../../formats/electrodes/index.js";
import type { Files } from "../../formats/files.js";
import { followStubs } from "../../formats/links.js";
import { readMesh } from "../../formats/meshes/index.js";
import { IDENTITY_AFFINE, transformMesh } from "../../geometry/affine.js";
import type { Mesh } from "../../geometry/mesh.js";
import { scale } from "../../geometry/vector.js";
import { hasFiducials, mapLandmarks, type Landmarks } from "../../model/landmarks.js";
import type { Volume } from "../../model/volume.js";
import { quietTask, type Task } from "../../task.js";
import { METRES_PER, type LengthUnit } from "../../units.js";
import type { LabelTissues } from "../segment/labels/tissues.js";

/** Something that was read, and the file that it came from. */
export interface From<Value> {
  readonly file: string;
  readonly value: Value;
}

/** What an input brings toward a head, in metres and in one frame. Surfaces go before labels, and labels before a T1. */
export interface Anatomy {
  /** The inner skull, the outer skull and the scalp. */
  readonly surfaces?: readonly From<Mesh>[];
  readonly labels?: From<Volume>;
  /** What the labels are, where their file says so. */
  readonly tissues?: LabelTissues;
  readonly t1?: From<Volume>;
  readonly cortex?: Mesh;
  readonly landmarks?: Landmarks;
  /** Set when x does not point right and y forward. */
  readonly turned?: boolean;
}

/** The path of the first file that fits, trying each pattern in turn in each of the subfolders. */
export type Finder = (subfolders: readonly string[], ...patterns: RegExp[]) => Promise<string | undefined>;

/** The file that a name in a folder stands for. A subject's folder is full of links, and copying it may break them. */
async function fileBehind(files: Files, path: string, task: Task): Promise<string | undefined> {
  const passOver = (cause: string): undefined => void task.warn(`${path}: ${cause} It was passed over.`);
  const kind = await files.kind(path);
  if (kind === "folder") return undefined;
  if (kind === "missing") return passOver("This is a link to a file that is not there.");
  if ((await files.open(path)).size === 0) return passOver("The file is empty, as a link may be after copying.");
  const problems: Problem[] = [];
  const file = await followStubs(files, path).catch((error: unknown) => keep(problems, error));
  if (file === undefined) return passOver(problems[0].cause);
  if (file !== path) task.note(`${path} is the stub of a link, so ${file} is read in its place.`);
  return file;
}

export function finderIn(files: Files, folder: string, task: Task): Finder {
  return async (subfolders, ...patterns) => {
    for (const pattern of patterns)
      for (const place of subfolders.map((subfolder) => files.join(folder, subfolder))) {
        if ((await files.kind(place)) !== "folder") continue;
        for (const name of await files.list(place)) {
          const file = pattern.test(name) && (await fileBehind(files, files.join(place, name), task));
          if (file) return file;
        }
      }
    return undefined;
  };
}

/** In metres. `toScanner` is applied unless the file states its own way to scanner RAS, or that it is there already. */
export async function readSurface(
  files: Files,
  file: string,
  unit: LengthUnit,
  toScanner = IDENTITY_AFFINE,
): Promise<From<Mesh>> {
  const mesh = await readMesh(files, file, quietTask);
  const change = mesh.toScanner ?? (/scanner/i.test(mesh.frame ?? "") ? IDENTITY_AFFINE : toScanner);
  const vertices = mesh.vertices.map((value) => value * METRES_PER[mesh.unit ?? unit]);
  return { file, value: transformMesh(change, { vertices, triangles: mesh.triangles }) };
}

/** In metres, if there is a file and it has all three. */
export async function readFiducials(
  files: Files,
  file: string | undefined,
  unit: LengthUnit,
): Promise<Landmarks | undefined> {
  if (file === undefined) return undefined;
  const { fiducials, unit: stated = unit } = await readDigitisation(files, file);
  return hasFiducials(fiducials) ? mapLandmarks(fiducials, (point) => scale(point, METRES_PER[stated])) : undefined;
}
