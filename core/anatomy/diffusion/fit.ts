// ln S = ln S₀ − b · gᵀ D g, by least squares. The noise of ln S is that of S over S, so a second pass weights each image
// by the square of the signal that the first predicts (Salvador et al., Human Brain Mapping 24:144, 2005).
import { inverse, Matrix, SingularValueDecomposition } from "ml-matrix";
import { InputError } from "../../errors.js";
import type { Gradient } from "../../model/tensor-field.js";
import type { Volume } from "../../model/volume.js";
import { checkpoint, type Task } from "../../task.js";

/** The tensor's six values, and ln S₀. */
const TERMS = 7;
/** Beyond this condition number the gradients do not tell the terms apart. */
const WORST_CONDITION = 300;
/** Magnitude images hold zeros, which have no logarithm. They count as this share of the least signal above zero. */
const FLOOR = 1e-4;
const VOXELS_PER_REPORT = 20_000;

/** Gaussian elimination, in place, of the upper triangle of a definite system whose right-hand side is its last column. */
function solveNormal(system: Float64Array, solution: Float64Array): void {
  const width = TERMS + 1;
  for (let k = 0; k < TERMS; k++)
    for (let i = k + 1; i < TERMS; i++) {
      const factor = system[width * k + i] / system[width * k + k];
      for (let j = i; j < width; j++) system[width * i + j] -= factor * system[width * k + j];
    }
  for (let i = TERMS - 1; i >= 0; i--) {
    let rest = system[width * i + TERMS];
    for (let j = i + 1; j < TERMS; j++) rest -= system[width * i + j] * solution[j];
    solution[i] = rest / system[width * i + i];
  }
}

/** Gives the weighted fit to the logarithms of one voxel's signals. */
function voxelFitter(design: Matrix): (logs: Float64Array) => Float64Array {
  const frames = design.rows;
  const transposed = design.transpose();
  const rows = Float64Array.from(design.to1DArray());
  const ordinary = Float64Array.from(inverse(transposed.mmul(design)).mmul(transposed).to1DArray());
  const [terms, system] = [new Float64Array(TERMS), new Float64Array(TERMS * (TERMS + 1))];
  return (logs) => {
    terms.fill(0);
    for (let i = 0; i < TERMS; i++) for (let k = 0; k < frames; k++) terms[i] += ordinary[frames * i + k] * logs[k];
    system.fill(0);
    for (let k = 0, at = 0; k < frames; k++, at += TERMS) {
      let attenuation = 0;
      for (let i = 0; i < TERMS - 1; i++) attenuation += rows[at + i] * terms[i];
      const weight = Math.exp(2 * attenuation);
      for (let i = 0; i < TERMS; i++) {
        const weighted = weight * rows[at + i];
        for (let j = i; j < TERMS; j++) system[(TERMS + 1) * i + j] += weighted * rows[at + j];
        system[(TERMS + 1) * i + TERMS] += weighted * logs[k];
      }
    }
    solveNormal(system, terms);
    return terms;
  };
}

/** Six values for each voxel, in mm²/s along the gradients' axes. They are 0 where the images are masked. */
export async function fitTensors(
  images: Volume,
  gradients: readonly Gradient[],
  file: string,
  task: Task,
): Promise<Float32Array> {
  const strongest = Math.max(...gradients.map(({ b }) => b)) || 1;
  const design = new Matrix(
    gradients.map(({ b, direction: [x, y, z] }) => [
      ...[x * x, y * y, z * z, 2 * x * y, 2 * x * z, 2 * y * z].map((product) => (-b / strongest) * product),
      1,
    ]),
  );
  if (!(new SingularValueDecomposition(design).condition < WORST_CONDITION))
    throw new InputError({
      file,
      cause: "Its gradients do not determine a tensor.",
      remedy: "Give at least six well-spread directions, and an image without diffusion weighting.",
    });
  const { values, frames } = images;
  const count = values.length / frames;
  let least = Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] > 0 && values[i] < least) least = values[i];
  const [fit, logs, tensors] = [voxelFitter(design), new Float64Array(frames), new Float32Array(6 * count)];
  for (let voxel = 0; voxel < count; voxel++) {
    if (voxel % VOXELS_PER_REPORT === 0) await checkpoint(task, "Fitting tensors", voxel / count);
    let seen = 0;
    for (let k = 0; k < frames; k++) if ((logs[k] = values[voxel + k * count]) > 0) seen++;
    if (seen < TERMS) continue;
    for (let k = 0; k < frames; k++) logs[k] = Math.log(Math.max(logs[k], FLOOR * least));
    const terms = fit(logs);
    if (terms.every(Number.isFinite)) for (let k = 0; k < 6; k++) tensors[6 * voxel + k] = terms[k] / strongest;
  }
  return tensors;
}
