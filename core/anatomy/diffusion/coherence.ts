// A reversed axis leaves every tensor positive definite and every FA as it was. But fibres lead to voxels with the same
// direction, and mirrored ones do not (Schilling et al., Magnetic Resonance Imaging 58:82, 2019).
import { applyMatrix, invert, multiply, symmetricEigen, transpose } from "../../geometry/matrix3.js";
import { dot, norm, type Vec3 } from "../../geometry/vector.js";
import {
  fractionalAnisotropy,
  indicesOf,
  someMeasured,
  tensorAt,
  voxelAt,
  type TensorField,
} from "../../model/tensor-field.js";

const VOXELS_TESTED = 12_000;
const LEAST_FA = 0.3;
/** In voxels. */
const STEP = 2;
const LEAST_COSINE = Math.cos(Math.PI / 6);
/** A mirror image must lead by this share, and by this many standard deviations of chance. */
const [LEAD, DEVIATIONS] = [0.08, 4];

/** The axis of the file's directions, 0 to 2, whose reversal makes the fibres clearly more continuous, if there is one. */
export function reversedAxis(field: TensorField): number | undefined {
  const { toWorld, axes } = field;
  const toIndices = multiply(invert(toWorld.linear), axes);
  const directionAt = (voxel: number): Vec3 | undefined =>
    voxel >= 0 && fractionalAnisotropy(field, voxel) >= LEAST_FA
      ? applyMatrix(transpose(axes), symmetricEigen(tensorAt(field, voxel)).vectors[2])
      : undefined;
  // With each axis reversed in turn, and with none.
  const scores = [0, 0, 0, 0];
  for (const voxel of someMeasured(field, VOXELS_TESTED)) {
    const own = directionAt(voxel);
    if (!own) continue;
    const at = indicesOf(field, voxel);
    scores.forEach((_, reversed) => {
      const [x, y, z] = own.map((value, axis) => (axis === reversed ? -value : value));
      const step = applyMatrix(toIndices, [x, y, z]);
      const [i, j, k] = at.map((index, axis) => Math.round(index + (STEP * step[axis]) / norm(step)));
      const next = directionAt(voxelAt(field, i, j, k));
      if (next && Math.abs(dot(own, next)) > LEAST_COSINE) scores[reversed]++;
    });
  }
  const best = Math.max(...scores);
  return best - scores[3] > Math.max(LEAD * best, DEVIATIONS * Math.sqrt(best)) ? scores.indexOf(best) : undefined;
}
