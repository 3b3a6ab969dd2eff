// Current and water follow the same paths, so a voxel's conductivity has the eigenvectors of its diffusion tensor
// (Tuch et al., PNAS 98:11697, 2001). The mappings differ in the eigenvalues.
import { advise, by } from "../../advice.js";
import { InputError } from "../../errors.js";
import { IDENTITY, symmetricEigen, type Matrix3 } from "../../geometry/matrix3.js";
import type { Vec3 } from "../../geometry/vector.js";
import { median } from "../../math/statistics.js";
import {
  fractionalAnisotropy,
  meanDiffusivity,
  someMeasured,
  tensorAt,
  type TensorField,
} from "../../model/tensor-field.js";
import type { Task } from "../../task.js";

export interface Mapping {
  readonly mapping: "normalized" | "direct" | "fixed";
  /** The greatest eigenvalue over the least: that of the fixed mapping, and the most for the others. */
  readonly ratio: number;
  /** Of the direct mapping, in S·s/mm³. */
  readonly scale: number;
  /** The least FA at which a voxel has a direction. */
  readonly threshold: number;
}

export interface VoxelConductivity {
  /** In S/m, ascending, and a unit eigenvector for each. */
  readonly values: Vec3;
  readonly vectors: Matrix3;
  readonly hasDirection: boolean;
  /** Why its diffusion tensor could not be used as it was. */
  readonly clamped?: "not positive" | "extreme";
}

/** In S/m: nothing in the head conducts better than CSF, or worse than bone. */
const [LEAST, MOST] = [0.002, 2];
/** Clamping by less than this factor is rounding. */
const ROUNDING = 1.001;
/** The brain's mean diffusivity is 0.0007 mm²/s. Dead tissue has a third of that, and free water four times as much. */
const USUAL_DIFFUSIVITY = [1e-4, 5e-3];
const MM2_PER_S_IN = { "mm²/s": 1, "µm²/ms": 1e-3, "m²/s": 1e6, "µm²/s": 1e-6 };

/** What the field's numbers must be multiplied by to give mm²/s. The units are a thousand times apart. */
function unitOf(field: TensorField, file: string, task: Task): number {
  const typical = median(someMeasured(field, 10_000).map((voxel) => meanDiffusivity(field, voxel)));
  for (const [unit, factor] of Object.entries(MM2_PER_S_IN)) {
    if (field.isShapeOnly || !(typical * factor >= USUAL_DIFFUSIVITY[0] && typical * factor <= USUAL_DIFFUSIVITY[1]))
      continue;
    if (factor !== 1) task.note(`${file}: By their size, its diffusivities are in ${unit}.`);
    return factor;
  }
  const found = field.isShapeOnly
    ? "FA and V1 give none"
    : `the typical one, ${typical.toPrecision(2)}, is the brain's in no known unit`;
  throw new InputError({
    file,
    cause: `The direct mapping needs diffusivities, and ${found}.`,
    ...advise`Give tensors in mm²/s, or use the volume-normalised mapping${by("head.diffusion.mapping", "normalized")}.`,
  });
}

export function isotropic(conductivity: number): VoxelConductivity {
  return { values: [conductivity, conductivity, conductivity], vectors: IDENTITY, hasDirection: false };
}

/** Gives a measured voxel's conductivity in a tissue whose own is `own`. */
export function conductivityMapper(
  field: TensorField,
  { mapping, ratio, scale, threshold }: Mapping,
  own: number,
  file: string,
  task: Task,
): (voxel: number) => VoxelConductivity {
  // S·s/mm³ times mm²/s is S/mm.
  const factor = mapping === "direct" ? 1e3 * scale * unitOf(field, file, task) : 1;
  return (voxel) => {
    if (!(meanDiffusivity(field, voxel) > 0)) return { ...isotropic(own), clamped: "not positive" };
    const { values: given, vectors } = symmetricEigen(tensorAt(field, voxel));
    const hasDirection = fractionalAnisotropy(field, voxel) >= threshold;
    let values = given.map((value) => Math.max(value, given[2] / ratio));
    if (mapping === "direct") values = values.map((value) => Math.min(MOST / factor, Math.max(LEAST / factor, value)));
    const isExtreme =
      mapping !== "fixed" && values.some((value, k) => Math.abs(Math.log(value / given[k])) > Math.log(ROUNDING));
    if (mapping === "fixed") values = [1, 1, hasDirection ? ratio : 1];
    const size = mapping === "direct" ? factor : own / Math.cbrt(values[0] * values[1] * values[2]);
    const clamped = given[0] <= 0 ? "not positive" : isExtreme ? "extreme" : undefined;
    return { values: [size * values[0], size * values[1], size * values[2]], vectors, hasDirection, clamped };
  };
}
