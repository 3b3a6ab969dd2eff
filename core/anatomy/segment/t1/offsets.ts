import { addScaled, type Vec3 } from "../../../geometry/vector.js";
import { median } from "../../../math/statistics.js";
import type { Sampler } from "../../../model/sampler.js";
import { blur } from "../../lattice/blur.js";
import { fieldOf, fieldSampler, latticeAround, nodeCount, type Lattice } from "../../lattice/lattice.js";
import type { Ray } from "./profile.js";

/** An edge that was found along a ray, `offset` metres out. */
export interface Edge extends Ray {
  readonly offset: number;
}

const STEP = 0.004;
/** An edge this far from its neighbours' consensus, in metres, counts a quarter. */
const OUTLYING = 0.002;
/** The weight of the overall median, which takes over where no edge was found. */
const PRIOR = 1e-3;

/** The local mean of the offsets, by normalised convolution, reweighted so that stray edges count for little. */
function consensus(edges: readonly Edge[], sigma: number): Sampler {
  const places = edges.map(({ origin, normal, offset }) => addScaled(origin, normal, offset));
  const lattice = latticeAround(places.flat(), 3 * sigma, STEP);
  const nodeAt = (place: Vec3): number =>
    place.reduceRight((node, x, axis) => node * lattice.size[axis] + Math.round((x - lattice.origin[axis]) / STEP), 0);
  const typical = median(edges.map((edge) => edge.offset));
  let estimate: Sampler | undefined;
  for (let round = 0; ; round++) {
    const sums = new Float32Array(nodeCount(lattice));
    const weights = new Float32Array(sums.length);
    edges.forEach(({ offset }, i) => {
      const weight = estimate ? (1 + ((offset - estimate(places[i])) / OUTLYING) ** 2) ** -2 : 1;
      sums[nodeAt(places[i])] += weight * offset;
      weights[nodeAt(places[i])] += weight;
    });
    const total = blur(lattice, weights, sigma);
    const mean = blur(lattice, sums, sigma).map((sum, node) => (sum + PRIOR * typical) / (total[node] + PRIOR));
    estimate = fieldSampler(lattice, mean);
    if (round === 2) return estimate;
  }
}

/** Moves a surface, given as a signed distance, out to the edges found along its normals, smoothed over `sigma`. */
export function movedToEdges(lattice: Lattice, distance: Float32Array, edges: Edge[], sigma: number): Float32Array {
  const offset = consensus(edges, sigma);
  return fieldOf(lattice, (point, node) => distance[node] - offset(point));
}
