import { addScaled, cross, normalize, type Vec3 } from "../../../geometry/vector.js";
import { thinned } from "../../../math/sampling.js";
import type { Sampler } from "../../../model/sampler.js";
import { fieldSampler, gradientAt, nodePosition, type Lattice } from "../../lattice/lattice.js";

/** A point of a surface, and the outward unit normal there. */
export interface Ray {
  readonly origin: Vec3;
  readonly normal: Vec3;
}

/** In metres, as are all offsets along a ray. */
const SPACING = 0.0005;
/** Each profile is the mean of five parallel lines this far apart, which tames noise without blurring across layers. */
const BUNDLE = 0.0015;
const RAY_COUNT = 8000;

/** Rays spread over the surface where a signed distance is zero. */
export function raysFrom(lattice: Lattice, distance: Float32Array): Ray[] {
  const sample = fieldSampler(lattice, distance);
  const nodes: number[] = [];
  distance.forEach((value, node) => Math.abs(value) < lattice.step / 2 && nodes.push(node));
  return thinned(nodes, RAY_COUNT).flatMap((node) => {
    const position = nodePosition(lattice, node);
    const normal = normalize(gradientAt(sample, position, 2 * lattice.step));
    return Number.isFinite(normal[0]) ? [{ origin: addScaled(position, normal, -distance[node]), normal }] : [];
  });
}

/** The intensity along a ray, as a function of the offset from its origin. */
export class Profile {
  private readonly values: Float64Array;

  constructor(
    image: Sampler,
    { origin, normal }: Ray,
    private readonly from: number,
    to: number,
  ) {
    const u = normalize(cross(normal, Math.abs(normal[0]) < 0.6 ? [1, 0, 0] : [0, 1, 0]));
    const sides = [u, cross(normal, u)].flatMap((side) => [-BUNDLE, BUNDLE].map((by) => addScaled(origin, side, by)));
    this.values = new Float64Array(Math.ceil((to - from) / SPACING) + 1);
    for (const start of [origin, ...sides])
      for (let i = 0; i < this.values.length; i++)
        this.values[i] += image(addScaled(start, normal, from + i * SPACING)) / 5;
  }

  private index(offset: number): number {
    return Math.max(0, Math.min(this.values.length - 1, Math.round((offset - this.from) / SPACING)));
  }

  private between(from: number, to: number): Float64Array {
    return this.values.subarray(this.index(from), this.index(Math.max(from, to)) + 1);
  }

  at(offset: number): number {
    return this.values[this.index(offset)];
  }

  least(from: number, to: number): number {
    return Math.min(...this.between(from, to));
  }

  greatest(from: number, to: number): number {
    return Math.max(...this.between(from, to));
  }

  /** The offsets at which the intensity is the least within `reach` on either side, ascending. */
  valleys(from: number, to: number, reach: number): number[] {
    const found: number[] = [];
    for (let offset = from; offset <= to; offset += SPACING)
      if (this.at(offset) === this.least(offset - reach, offset + reach)) found.push(offset);
    return found;
  }

  /** Where the intensity first passes a level, on the way from one offset to another in either direction. */
  crossing(level: number, from: number, to: number): number | undefined {
    const { values } = this;
    const step = to > from ? 1 : -1;
    for (let i = this.index(from); i !== this.index(to); i += step) {
      const [here, next] = [values[i] - level, values[i + step] - level];
      if (here < 0 !== next < 0) return this.from + SPACING * (i + (step * here) / (here - next));
    }
    return undefined;
  }
}
