import type { Mesh } from "../../geometry/mesh.js";
import { thinned } from "../../math/sampling.js";
import { quantile } from "../../math/statistics.js";
import { linearSampler } from "../../model/sampler.js";
import type { Volume } from "../../model/volume.js";
import { blurToVoxel } from "../lattice/blur.js";
import { fieldOf, latticeAround, latticeVolume } from "../lattice/lattice.js";

/** In metres. */
const MARGIN = 0.008;

/** An image to draw on: cropped to the head, on the world's axes, in whole numbers from 0 to 255. */
export function backdrop(image: Volume, scalp: Mesh, step: number): Volume {
  const lattice = latticeAround(scalp.vertices, MARGIN, step);
  const field = fieldOf(lattice, linearSampler(blurToVoxel(image, step)));
  const brightest = quantile(thinned(field, 200_003), 0.997) || 1;
  const bytes = field.map((value) => Math.round(255 * Math.max(0, Math.min(1, value / brightest))));
  return latticeVolume(lattice, bytes);
}
