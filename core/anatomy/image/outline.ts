import { applyAffine, invertAffine } from "../../geometry/affine.js";
import type { Mesh } from "../../geometry/mesh.js";
import { vertexNormals } from "../../geometry/normals.js";
import { addScaled, pointAt } from "../../geometry/vector.js";
import { thinned } from "../../math/sampling.js";
import { quantile } from "../../math/statistics.js";
import { isWithin, linearSampler } from "../../model/sampler.js";
import type { Volume } from "../../model/volume.js";
import { facesUp } from "../segment/shells.js";

// Lengths in metres.
/** How far to either side of a surface the outline is looked for. */
export const SEARCHED = 0.03;
const STEP = 0.0005;
/** A thinner speck in the air is noise. */
const THINNEST = 0.002;
const MOST_RAYS = 800;
/** Where the outline lies between the brightness of air and that of tissue. */
const EDGE = 0.3;

export interface Outline {
  /** How far outside the surface it lies, along the normals of the upper vertices; ±`SEARCHED` where it is farther. */
  readonly offsets: readonly number[];
  /** The share of those vertices that are left out, as the image ends before it shows any air there. */
  readonly unseen: number;
  /** The brightness that parts air from tissue. */
  readonly level: number;
}

/** The edge of what an image shows, as seen from a surface that is wound outward. */
export function outlineOf(image: Volume, surface: Mesh): Outline {
  const [sample, toVoxel, normals] = [linearSampler(image), invertAffine(image.toWorld), vertexNormals(surface)];
  const upper = [...new Set(surface.triangles)].filter((vertex) => facesUp(pointAt(normals, vertex)));
  const heights = Array.from({ length: Math.round((2 * SEARCHED) / STEP) + 1 }, (_, k) => SEARCHED - k * STEP);
  const rays = thinned(upper, MOST_RAYS).map((vertex) =>
    heights.flatMap((height) => {
      const point = addScaled(pointAt(surface.vertices, vertex), pointAt(normals, vertex), height);
      return isWithin(image.size, ...applyAffine(toVoxel, point)) ? { height, value: sample(point) || 0 } : [];
    }),
  );
  const values = rays.flat().map(({ value }) => value);
  const air = quantile(values, 0.05);
  const bright = air + 0.1 * (quantile(values, 0.99) - air);
  const tissue = quantile(
    values.filter((value) => value > bright),
    0.5,
  );
  const level = air + EDGE * (tissue - air);
  const offsets = rays.flatMap((ray) => {
    const first = ray.findIndex((_, k) => ray.slice(k, k + THINNEST / STEP).every(({ value }) => value > level));
    if (first < 0) return ray.length > 0 ? -SEARCHED : [];
    return first > 0 || ray[0].height === SEARCHED ? ray[first].height : [];
  });
  return { offsets, unseen: 1 - offsets.length / rays.length, level };
}
