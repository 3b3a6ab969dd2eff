import type { Files } from "../../formats/files.js";
import { readVolume } from "../../formats/volumes/index.js";
import { applyAffine } from "../../geometry/affine.js";
import type { Mesh } from "../../geometry/mesh.js";
import { add, scale } from "../../geometry/vector.js";
import { joinMeshes } from "../../geometry/weld.js";
import { mapLandmarks } from "../../head/montage/landmarks.js";
import type { Task } from "../../task.js";
import { placeInMm } from "../../units.js";
import { findFile, readFiducials, readSurface, type From, type Subject } from "./subject.js";

const BEM_FOLDERS = ["bem", "bem/flash", "bem/watershed", "."];
const BEM_SURFACES = ["inner_skull", "outer_skull", "outer_skin"];

/** A FreeSurfer subject, with MNE's BEM surfaces and fiducials if it has them, in the T1's scanner RAS. */
export async function readFreeSurferSubject(files: Files, folder: string, task: Task): Promise<Subject | undefined> {
  const file = await findFile(files, folder, ["mri", "."], /^T1\.mgz$/, /^nu\.mgz$/, /^orig\.mgz$/);
  if (file === undefined) return undefined;
  const t1 = await readVolume(files, file, task);
  // Surface RAS has its origin at the centre of the conformed volume.
  const centre = applyAffine(t1.toWorld, scale(t1.size, 0.5));
  const read = async (subfolders: string[], patterns: RegExp[]): Promise<From<Mesh>[] | undefined> => {
    const found = await Promise.all(patterns.map((pattern) => findFile(files, folder, subfolders, pattern)));
    if (!found.every((path) => path !== undefined)) return undefined;
    return Promise.all(found.map((path) => readSurface(files, path, "mm", centre)));
  };
  const hemispheres = (name: string): RegExp[] => ["lh", "rh"].map((side) => new RegExp(`^${side}\\.${name}$`));
  const surfaces = await read(
    BEM_FOLDERS,
    BEM_SURFACES.map((name) => new RegExp(`(^|[-_])${name}(\\.surf|_surface)$`)),
  );
  const cortex = (await read(["surf", "."], hemispheres("pial"))) ?? (await read(["surf", "."], hemispheres("white")));
  const fiducials = await findFile(files, folder, ["bem", "."], /fiducials\.fif$/);
  const landmarks = await readFiducials(files, fiducials, "m");
  task.note(
    `${folder} is a FreeSurfer subject. The study is in scanner RAS, which is surface RAS + ${placeInMm(centre)}: ` +
      "shift positions from MNE by as much.",
  );
  return {
    t1: { file, value: t1 },
    surfaces,
    cortex: cortex && joinMeshes(cortex.map(({ value }) => value)),
    landmarks: landmarks && mapLandmarks(landmarks, (point) => add(point, centre)),
  };
}
