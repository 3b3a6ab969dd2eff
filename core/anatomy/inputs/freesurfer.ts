import type { Files } from "../../formats/files.js";
import { describeOffset, surfaceToScanner } from "../../formats/meshes/surface-ras.js";
import { readVolume } from "../../formats/volumes/index.js";
import { applyAffine } from "../../geometry/affine.js";
import { transpose } from "../../geometry/matrix3.js";
import type { Mesh } from "../../geometry/mesh.js";
import { normalize, scale } from "../../geometry/vector.js";
import { joinMeshes } from "../../geometry/weld.js";
import { mapLandmarks } from "../../model/landmarks.js";
import type { Task } from "../../task.js";
import { finderIn, readFiducials, readSurface, type Anatomy, type From } from "./anatomy.js";

const BEM_FOLDERS = ["bem", "bem/flash", "bem/watershed", "."];
const BEM_SURFACES = ["inner_skull", "outer_skull", "outer_skin"];
/** Since FreeSurfer 7, lh.pial is a link to one of the others, which may be all that a copy has kept. */
const PIALS = ["pial", "pial.T2", "pial.FLAIR", "pial.T1"];

/** A FreeSurfer subject, with MNE's BEM surfaces and fiducials if it has them, in the T1's scanner RAS. */
export async function readFreeSurferAnatomy(files: Files, folder: string, task: Task): Promise<Anatomy | undefined> {
  const find = finderIn(files, folder, task);
  const file = await find(["mri", "."], /^T1\.mgz$/, /^nu\.mgz$/, /^orig\.mgz$/);
  if (file === undefined) return undefined;
  const t1 = await readVolume(files, file, task);
  const [i, j, k] = transpose(t1.toWorld.linear).map(normalize);
  const toScanner = surfaceToScanner([i, j, k], applyAffine(t1.toWorld, scale(t1.size, 0.5)));
  /** A surface for each list of patterns, if every one is there. */
  const read = async (subfolders: string[], wanted: RegExp[][]): Promise<From<Mesh>[] | undefined> => {
    const found: (string | undefined)[] = [];
    for (const patterns of wanted) found.push(await find(subfolders, ...patterns));
    if (!found.every((path) => path !== undefined)) return undefined;
    return Promise.all(found.map((path) => readSurface(files, path, "mm", toScanner)));
  };
  const hemispheres = (names: string[]): RegExp[][] =>
    ["lh", "rh"].map((side) => names.map((name) => new RegExp(`^${side}\\.${name}$`)));
  const surfaces = await read(
    BEM_FOLDERS,
    BEM_SURFACES.map((name) => [new RegExp(`(^|[-_])${name}(\\.surf|_surface)$`)]),
  );
  const cortex = (await read(["surf", "."], hemispheres(PIALS))) ?? (await read(["surf", "."], hemispheres(["white"])));
  const fiducials = await find(["bem", "."], /fiducials\.fif$/);
  const landmarks = await readFiducials(files, fiducials, "m");
  const offset = describeOffset(toScanner);
  task.note(
    `${folder} is a FreeSurfer subject. The study is in scanner RAS` +
      (offset
        ? `. To bring positions from MNE's surface RAS there takes ${offset}.`
        : ", which is also its surface RAS."),
  );
  return {
    t1: { file, value: t1 },
    surfaces,
    cortex: cortex && joinMeshes(cortex.map(({ value }) => value)),
    landmarks: landmarks && mapLandmarks(landmarks, (point) => applyAffine(toScanner, point)),
  };
}
