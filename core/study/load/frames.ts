import { InputError } from "../../errors.js";
import type { Files } from "../../formats/files.js";
import { readMesh } from "../../formats/meshes/index.js";
import type { MeshFile } from "../../formats/meshes/mesh-file.js";
import type { Mesh } from "../../geometry/mesh.js";
import { norm, scale } from "../../geometry/vector.js";
import type { Task } from "../../task.js";
import { METRES_PER, placeInMm, type LengthUnit } from "../../units.js";
import type { Setting, Study } from "../read.js";

/** A c_ras under this, in metres, makes no difference to anything. */
const NO_SHIFT = 1e-4;

/** A file that a study names, with the unit that the study gives to it alone. */
export interface FileSpec {
  readonly file: string;
  readonly units?: LengthUnit;
}

/** The one place where a file's points are brought to metres and to the study's frame. */
export function toStudyFrame(
  points: Float64Array,
  stated: Pick<MeshFile, "unit" | "toScanner">,
  { file, units }: FileSpec,
  setting: Setting,
  study: Study,
  task: Task,
): Float64Array {
  const factor = METRES_PER[units ?? stated.unit ?? setting.units];
  if (units && stated.unit && units !== stated.unit)
    task.warn(`${file}: The file is in ${stated.unit} by its own account, but is read in ${units}, as the study says.`);
  const shift = scale(stated.toScanner ?? [0, 0, 0], METRES_PER.mm);
  if (norm(shift) < NO_SHIFT) return points.map((value) => value * factor);
  const found = `in FreeSurfer's surface RAS, which is off scanner RAS by ${placeInMm(shift)}`;
  if (!study.frame && (study.anatomy.mri ?? study.anatomy.labels) && !study.template)
    throw new InputError({
      file,
      cause: `The mesh is ${found}, and the study's images would be off by as much.`,
      remedy:
        'Add "frame": "scanner" to shift FreeSurfer\'s meshes, and give electrodes and tables in scanner RAS. ' +
        'If the images are in surface RAS already, add "frame": "surface".',
    });
  const shifts = study.frame === "scanner";
  task.note(`${file} is ${found}. It ${shifts ? "was shifted to scanner RAS" : "stays in surface RAS"}.`);
  return points.map((value, i) => value * factor + (shifts ? shift[i % 3] : 0));
}

export async function loadMesh(
  spec: FileSpec,
  setting: Setting,
  study: Study,
  files: Files,
  task: Task,
): Promise<Mesh> {
  const file = files.join(setting.folder, spec.file);
  const mesh = await readMesh(files, file, task);
  return {
    vertices: toStudyFrame(mesh.vertices, mesh, { ...spec, file }, setting, study, task),
    triangles: mesh.triangles,
  };
}
