import { InputError } from "../../errors.js";
import { readDigitisation } from "../../formats/electrodes/index.js";
import type { Files } from "../../formats/files.js";
import { scale } from "../../geometry/vector.js";
import { hasFiducials, mapLandmarks, MNI_LANDMARKS, type Landmarks } from "../../model/landmarks.js";
import type { Task } from "../../task.js";
import { METRES_PER, type LengthUnit } from "../../units.js";
import type { LandmarksSpec } from "../schema/electrodes.js";

/** In metres. */
export async function loadLandmarks(
  spec: LandmarksSpec,
  { files, folder, units }: { files: Files; folder: string; units: LengthUnit },
  task: Task,
): Promise<Landmarks> {
  if (typeof spec !== "string") return mapLandmarks<Landmarks>(spec, (given) => scale(given, METRES_PER[units]));
  if (spec.toLowerCase() === "mni") return MNI_LANDMARKS;
  const { path, fiducials, frame, unit = units } = await readDigitisation(files, files.join(folder, spec));
  if (frame) task.note(`The landmarks of ${path} are in the ${frame} frame, which must be that of the meshes.`);
  if (hasFiducials(fiducials)) return mapLandmarks(fiducials, (given) => scale(given, METRES_PER[unit]));
  throw new InputError({
    file: path,
    cause: "The file lacks the nasion or an ear point.",
    remedy: 'Name the three rows "NAS", "LPA" and "RPA".',
  });
}
