import type { Mesh } from "../../geometry/mesh.js";
import { resample, type Projection, type Resampling } from "../../geometry/remesh/resample.js";
import { addScaled, norm } from "../../geometry/vector.js";
import type { Sampler } from "../../model/sampler.js";
import type { Task } from "../../task.js";
import { isosurface } from "../lattice/isosurface.js";
import {
  fieldOf,
  fieldSampler,
  gradientAt,
  isOnFace,
  latticeAround,
  maskCorners,
  type Lattice,
} from "../lattice/lattice.js";
import { fillCavities, largestPart } from "../lattice/morphology.js";
import { insideOf } from "../segment/shells.js";

/** A Newton step to the zero of a field, at most `step` long. */
function projectionOnto(field: Sampler, step: number): Projection {
  return (point) => {
    const gradient = gradientAt(field, point, step / 2);
    const slope = norm(gradient);
    if (slope === 0) return point;
    return addScaled(point, gradient, Math.max(-step, Math.min(step, -field(point) / slope)) / slope);
  };
}

/** The closed outer surface of the largest region in which a field is negative. It is traced at the spacing `step`. */
export async function surfaceOf(
  source: { lattice: Lattice; field: Float32Array },
  options: Omit<Resampling, "project"> & { step: number },
  task: Task,
): Promise<Mesh> {
  const { step } = options;
  const sample = fieldSampler(source.lattice, source.field);
  const lattice = latticeAround(maskCorners(source.lattice, insideOf(source.lattice, source.field)), 2 * step, step);
  // A region that reaches the source's edge would go on beyond it, and leave the surface open.
  const field = fieldOf(lattice, (point, node) => (isOnFace(lattice, node) ? Math.abs(sample(point)) : sample(point)));
  const solid = fillCavities(lattice, largestPart(lattice, insideOf(lattice, field)));
  const signed = field.map((value, node) => (solid[node] ? -1 : 1) * (Math.abs(value) || Number.EPSILON));
  return resample(isosurface(lattice, signed), { ...options, project: projectionOnto(sample, step) }, task);
}
