// The frame in which MNE holds a recording's electrodes, and so must find an exported leadfield.
import { attempt } from "../../errors.js";
import type { ElectrodeFile } from "../../formats/electrodes/index.js";
import { extensionOf } from "../../formats/files.js";
import { toNeuromagFrame } from "../../formats/leadfields/frames.js";
import { applyAffine, invertAffine, type Affine } from "../../geometry/affine.js";
import { determinant, mapEigenvalues, multiply, symmetricEigen, transpose } from "../../geometry/matrix3.js";
import { scale } from "../../geometry/vector.js";
import { hasFiducials, mapLandmarks } from "../../model/landmarks.js";
import { METRES_PER, type LengthUnit } from "../../units.js";
import type { ElectrodeOptions } from "../schema/electrodes.js";

/** A matrix that was written to two decimals stretches by about this share. */
const ROUNDING = 0.02;

/** The way back through a turn and a shift. Undefined for a map that also scales or reflects, which MNE does not take. */
function rigidInverse({ linear, shift }: Affine): Affine | undefined {
  const squared = multiply(transpose(linear), linear);
  const isRigid = symmetricEigen(squared).values.every((value) => Math.abs(Math.sqrt(value) - 1) < ROUNDING);
  if (!isRigid || determinant(linear) < 0) return undefined;
  const unstretched = mapEigenvalues(squared, (value) => 1 / Math.sqrt(value));
  return invertAffine({ linear: multiply(linear, unstretched), shift });
}

/**
 * From the meshes' frame to MNE's head frame. `placement` took the file's points, in metres, to the meshes. Like MNE,
 * this builds the frame on the file's own fiducials unless the points are in it already. The study's landmarks were
 * picked elsewhere, and would put it centimetres away.
 */
export function neuromagFrameOf(
  { frame, fiducials, fromAngles }: ElectrodeFile,
  { transform }: ElectrodeOptions,
  unit: LengthUnit,
  placement: Affine,
): Affine | undefined {
  if (fromAngles) return undefined;
  const back = rigidInverse(placement);
  const isStated = /neuromag/i.test(frame ?? "") || (typeof transform === "string" && extensionOf(transform) === "fif");
  if (isStated && back) return back;
  if (!hasFiducials(fiducials)) return transform !== undefined && frame === undefined ? back : undefined;
  const placed = mapLandmarks(fiducials, (point) => applyAffine(placement, scale(point, METRES_PER[unit])));
  return attempt([], () => toNeuromagFrame(placed));
}
