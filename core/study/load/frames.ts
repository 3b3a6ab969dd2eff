import { advise, by } from "../../advice.js";
import { InputError } from "../../errors.js";
import type { Files } from "../../formats/files.js";
import { readMesh } from "../../formats/meshes/index.js";
import type { MeshFile } from "../../formats/meshes/mesh-file.js";
import { describeOffset, SURFACE_RAS } from "../../formats/meshes/surface-ras.js";
import type { SourceFile } from "../../formats/sources/source-file.js";
import { transformMesh, turnVectors } from "../../geometry/affine.js";
import { determinant } from "../../geometry/matrix3.js";
import type { Mesh } from "../../geometry/mesh.js";
import type { SourceSpace } from "../../model/sources.js";
import { noteWith, warnWith, type Task } from "../../task.js";
import { METRES_PER, type LengthUnit } from "../../units.js";
import type { StudyBasis, Study } from "../read.js";

/** A file that a study names, with the unit that the study gives to it alone. */
export interface FileSpec {
  readonly file: string;
  readonly units?: LengthUnit;
}

/** The one place where a file's points are brought to metres and to the study's frame. */
export function toStudyFrame(
  { vertices, triangles, unit, frame, toScanner }: MeshFile,
  { file, units }: FileSpec,
  basis: StudyBasis,
  study: Study,
  task: Task,
): Mesh {
  const factor = METRES_PER[units ?? unit ?? basis.units];
  if (units && unit && units !== unit)
    task.warn(`${file}: The file is in ${unit} by its own account, but is read in ${units}, as the study says.`);
  const mesh = { vertices: vertices.map((value) => value * factor), triangles };
  if (study.frame === "scanner" && frame === SURFACE_RAS && !toScanner)
    warnWith(
      task,
      `${file}: Its format is for FreeSurfer's surface RAS, but it does not record the way to scanner RAS, so it was not moved.`,
      advise`Unless it is in scanner RAS already, make the head from the subject's folder${by("mesh")}.`,
    );
  const offset = toScanner && describeOffset(toScanner);
  if (!toScanner || !offset) return mesh;
  const found = `in FreeSurfer's surface RAS, which is off scanner RAS by ${offset}`;
  if (!study.frame && (study.anatomy.mri ?? study.anatomy.labels) && !study.template)
    throw new InputError({
      file,
      cause: `The mesh is ${found}, and the study's images would be off by as much.`,
      ...advise`Shift FreeSurfer's meshes${by("frame", "scanner")}, and give electrodes and tables in scanner RAS. If the images are in surface RAS already, leave the meshes as they are${by("frame", "surface")}.`,
    });
  if (study.frame === "scanner") {
    task.note(`${file} is ${found}. It was shifted to scanner RAS accordingly.`);
    return transformMesh(toScanner, mesh);
  }
  const stays = `${file} is ${found}. It stays in surface RAS`;
  if (determinant(toScanner.linear) > 0)
    noteWith(task, `${stays}.`, advise`It can be shifted to scanner RAS${by("frame", "scanner")}.`);
  else
    warnWith(
      task,
      `${stays}, where the head is its own mirror image.`,
      advise`To keep left and right, shift it to scanner RAS${by("frame", "scanner")}.`,
    );
  return mesh;
}

/** The same for sources. A cortex's normals turn with it. */
export function sourcesToStudyFrame(
  read: SourceFile,
  spec: FileSpec,
  basis: StudyBasis,
  study: Study,
  task: Task,
): SourceSpace {
  const given = { ...read, vertices: read.positions, triangles: read.triangles ?? new Uint32Array() };
  const { vertices: positions, triangles } = toStudyFrame(given, spec, basis, study, task);
  const turn = study.frame === "scanner" ? read.toScanner : undefined;
  const normals = read.normals && turn ? turnVectors(turn, read.normals) : read.normals;
  return { positions, normals, triangles: read.triangles && triangles };
}

export async function loadMesh(
  spec: FileSpec,
  basis: StudyBasis,
  study: Study,
  files: Files,
  task: Task,
): Promise<Mesh> {
  const file = files.join(basis.folder, spec.file);
  return toStudyFrame(await readMesh(files, file, task), { ...spec, file }, basis, study, task);
}
