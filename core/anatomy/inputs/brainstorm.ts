import { InputError } from "../../errors.js";
import type { Files } from "../../formats/files.js";
import { readMat } from "../../formats/mat/read.js";
import { matRows, matStructs } from "../../formats/mat/value.js";
import { applyAffine, compose, type Affine } from "../../geometry/affine.js";
import { IDENTITY, matrixOf } from "../../geometry/matrix3.js";
import { pointAt, scale, type Vec3 } from "../../geometry/vector.js";
import { hasFiducials } from "../../model/landmarks.js";
import type { Task } from "../../task.js";
import { finderIn, readSurface, type Anatomy } from "./anatomy.js";

/** The surfaces that Brainstorm makes for its own BEM go before any others. */
const SURFACES = ["innerskull", "outerskull", "head"].map((name) =>
  [`^tess_${name}_bem.*\\.mat$`, `^tess_${name}.*\\.mat$`].map((pattern) => new RegExp(pattern)),
);

/** Brainstorm's MRI and its fiducials, in SCS. */
async function readImage(files: Files, file: string): Promise<Pick<Anatomy, "t1" | "landmarks">> {
  const mat = await readMat(await files.read(file), file);
  const [scs] = matStructs(mat.get("SCS"));
  const [cube, voxel] = [mat.get("Cube"), matRows(mat.get("Voxsize"))?.values];
  const [turn, shift] = ["R", "T"].map((field) => matRows(scs?.get(field))?.values);
  if (
    cube?.kind !== "numeric" ||
    cube.shape.length !== 3 ||
    voxel?.length !== 3 ||
    turn?.length !== 9 ||
    shift?.length !== 3
  ) {
    const remedy = "Set the fiducials in Brainstorm's MRI viewer, and save.";
    throw new InputError({ file, cause: "This is no Brainstorm MRI with a Cube, a Voxsize and SCS axes.", remedy });
  }
  const toScs: Affine = { linear: matrixOf((i, j) => turn[3 * i + j]), shift: scale(pointAt(shift, 0), 1e-3) };
  // Brainstorm's MRI coordinates count voxels from 1.
  const step = scale(pointAt(voxel, 0), 1e-3);
  const toWorld = compose(toScs, { linear: matrixOf((i, j) => IDENTITY[i][j] * step[i]), shift: step });
  const [nasion, lpa, rpa] = ["NAS", "LPA", "RPA"].map((field): Vec3 | undefined => {
    const point = matRows(scs.get(field))?.values;
    return point?.length === 3 ? applyAffine(toScs, scale(pointAt(point, 0), 1e-3)) : undefined;
  });
  const landmarks = { nasion, lpa, rpa };
  return {
    t1: { file, value: { size: pointAt(cube.shape, 0), frames: 1, values: Float32Array.from(cube.values), toWorld } },
    landmarks: hasFiducials(landmarks) ? landmarks : undefined,
  };
}

/** A subject's folder under a Brainstorm protocol's anat, in SCS, so that its channel files fit as they are. */
export async function readBrainstormAnatomy(files: Files, folder: string, task: Task): Promise<Anatomy | undefined> {
  const find = (...patterns: RegExp[]): Promise<string | undefined> =>
    finderIn(files, folder, task)(["."], ...patterns);
  const paths = await Promise.all(SURFACES.map((patterns) => find(...patterns)));
  const image = await find(
    /^subjectimage_(MRI_)?T1\.mat$/,
    /^subjectimage_MRI\.mat$/,
    /^subjectimage_(?!.*_vol(atlas|ct)).*\.mat$/,
  );
  const hasSurfaces = paths.every((path) => path !== undefined);
  if (!hasSurfaces && image === undefined) return undefined;
  task.note(`${folder} is a Brainstorm subject. The study is in its SCS frame: x to the nose, y to the left ear.`);
  const cortex = await find(/^tess_cortex_pial_low\.mat$/, /^tess_cortex.*_low\.mat$/, /^tess_cortex.*\.mat$/);
  return {
    ...(image !== undefined && (await readImage(files, image))),
    surfaces: hasSurfaces ? await Promise.all(paths.map((path) => readSurface(files, path, "m"))) : undefined,
    cortex: cortex === undefined ? undefined : (await readSurface(files, cortex, "m")).value,
    turned: true,
  };
}
