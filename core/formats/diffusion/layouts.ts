import { advise, by } from "../../advice.js";
import { InputError } from "../../errors.js";
import { determinant, matrixOf } from "../../geometry/matrix3.js";
import { axesOf, ENTRY, someMeasured, type Convention, type TensorField } from "../../model/tensor-field.js";
import type { Task } from "../../task.js";
import { inPercent } from "../../units.js";
import type { VolumeFile } from "../volumes/index.js";

const LAYOUTS: Readonly<Record<Convention, string>> = {
  fsl: "xx xy xz yy yz zz",
  mrtrix: "xx yy zz xy xz yz",
  nifti: "xx xy yy xz yz zz",
};
const CONVENTIONS = Object.keys(LAYOUTS) as Convention[];
const SYMMETRIC_MATRIX_INTENT = 1005;
const VOXELS_TESTED = 20_000;
/** An order is wrong if another makes this much more of the tensors positive definite. */
const CLEAR_LEAD = 0.1;
/** Noise around an unmasked brain spoils many tensors, but not all. */
const LEAST_DEFINITE = 0.1;

/** For each of xx yy zz xy xz yz, its frame in the file. */
function framesOf(convention: Convention): number[] {
  return LAYOUTS.mrtrix.split(" ").map((entry) => LAYOUTS[convention].split(" ").indexOf(entry));
}

/** A voxel with a value that is not finite counts as not measured. */
function interleaved({ values }: VolumeFile, frames: readonly number[]): Float32Array {
  const [count, tensors] = [values.length / 6, new Float32Array(values.length)];
  for (let voxel = 0; voxel < count; voxel++) {
    let sum = 0;
    for (let k = 0; k < 6; k++) sum += tensors[6 * voxel + k] = values[voxel + count * frames[k]];
    if (!Number.isFinite(sum)) tensors.fill(0, 6 * voxel, 6 * voxel + 6);
  }
  return tensors;
}

/** For each convention, the share of the measured voxels that it would make positive definite. */
function definiteShares(volume: VolumeFile, path: string): Map<Convention, number> {
  const values = interleaved(volume, [0, 1, 2, 3, 4, 5]);
  const voxels = someMeasured({ values }, VOXELS_TESTED);
  if (voxels.length === 0)
    throw new InputError({
      file: path,
      cause: "Every tensor is zero, or not a number.",
      remedy: "Fit the tensors again.",
    });
  return new Map(
    CONVENTIONS.map((convention) => {
      const frames = framesOf(convention);
      const definite = voxels.filter((voxel) => {
        const m = matrixOf((i, j) => values[6 * voxel + frames[ENTRY[i][j]]]);
        return m[0][0] > 0 && m[0][0] * m[1][1] > m[0][1] ** 2 && determinant(m) > 0;
      });
      return [convention, definite.length / voxels.length];
    }),
  );
}

/** An image of six frames. The order is never guessed: it is declared, or the header states it, and the values must agree. */
export function tensorsOfVolume(
  volume: VolumeFile,
  declared: Convention | undefined,
  path: string,
  task: Task,
): TensorField {
  const shares = definiteShares(volume, path);
  const share = (convention: Convention): number => shares.get(convention) ?? 0;
  const best = CONVENTIONS.reduce((a, b) => (share(b) > share(a) ? b : a));
  const verdict = (convention: Convention): string =>
    `as "${convention}" (${LAYOUTS[convention]}), ${inPercent(share(convention), 0)} of the tensors are positive definite`;
  if (share(best) < LEAST_DEFINITE)
    throw new InputError({
      file: path,
      cause: `Its six frames are no diffusion tensors in any known order. At best, read ${verdict(best)}.`,
      remedy: "Check that it is the right file.",
    });
  const order = declared ?? (volume.intent === SYMMETRIC_MATRIX_INTENT ? "nifti" : undefined);
  const remedy = advise`Read it in the order of ${best}${by("head.diffusion.order", best)}, if that is the convention of the program that wrote it.`;
  if (!order)
    throw new InputError({
      file: path,
      cause: `It does not say in which order its six values are. Read ${verdict(best)}.`,
      ...remedy,
    });
  if (share(order) < share(best) - CLEAR_LEAD)
    throw new InputError({
      file: path,
      cause: `The order is wrong. Read ${verdict(order)}; read ${verdict(best)}.`,
      ...remedy,
    });
  if (!declared) task.note(`${path}: By its header it holds NIfTI's symmetric matrices, ${LAYOUTS.nifti}.`);
  const { size, toWorld } = volume;
  return { size, toWorld, values: interleaved(volume, framesOf(order)), axes: axesOf(order, toWorld) };
}
