import { readDigitisation } from "../../formats/electrodes/index.js";
import type { Files } from "../../formats/files.js";
import { readMesh } from "../../formats/meshes/index.js";
import type { Mesh } from "../../geometry/mesh.js";
import { scale, type Vec3 } from "../../geometry/vector.js";
import { hasFiducials, mapLandmarks, type Landmarks } from "../../head/montage/landmarks.js";
import { quietTask } from "../../task.js";
import { METRES_PER, type LengthUnit } from "../../units.js";
import type { LabelTissues } from "../segment/labels/tissues.js";
import type { Volume } from "../image/volume.js";

/** Something that was read, and the file that it came from. */
export interface From<Value> {
  readonly file: string;
  readonly value: Value;
}

/** What an input brings toward a head, in metres and in one frame. Surfaces go before labels, and labels before a T1. */
export interface Subject {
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
export async function findFile(
  files: Files,
  folder: string,
  subfolders: readonly string[],
  ...patterns: RegExp[]
): Promise<string | undefined> {
  for (const pattern of patterns)
    for (const place of subfolders.map((subfolder) => files.join(folder, subfolder))) {
      if ((await files.kind(place)) !== "folder") continue;
      for (const name of await files.list(place)) {
        const path = files.join(place, name);
        if (pattern.test(name) && (await files.kind(path)) === "file") return path;
      }
    }
  return undefined;
}

/** In metres. `shift` is added unless the file states its own way to scanner RAS, or that it is there already. */
export async function readSurface(
  files: Files,
  file: string,
  unit: LengthUnit,
  shift: Vec3 = [0, 0, 0],
): Promise<From<Mesh>> {
  const mesh = await readMesh(files, file, quietTask);
  const stated = mesh.toScanner?.map((mm) => mm * METRES_PER.mm);
  const added = stated ?? (/scanner/i.test(mesh.frame ?? "") ? [0, 0, 0] : shift);
  const vertices = mesh.vertices.map((value, i) => value * METRES_PER[mesh.unit ?? unit] + added[i % 3]);
  return { file, value: { vertices, triangles: mesh.triangles } };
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
