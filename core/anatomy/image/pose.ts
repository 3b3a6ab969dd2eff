// A head is so round that its image can be turned by 20°, or mirrored, with the skin still within 4 mm of the scalp.
// What shows that is how much better the skin would fit if it were moved.
import { applyAffine, invertAffine } from "../../geometry/affine.js";
import type { Mesh } from "../../geometry/mesh.js";
import { vertexNormals } from "../../geometry/normals.js";
import { TriangleTree } from "../../geometry/triangle-tree.js";
import { addScaled, pointAt, type Vec3 } from "../../geometry/vector.js";
import { betterPose } from "../../head/montage/better-pose.js";
import { thinned } from "../../math/sampling.js";
import { median } from "../../math/statistics.js";
import { isWithin, linearSampler } from "../../model/sampler.js";
import type { Volume } from "../../model/volume.js";
import { inMm } from "../../units.js";
import { outlineOf } from "./outline.js";

// Lengths in metres.
/** How far to either side of the surface the outline is looked for. */
const NEAR = 0.01;
const STEP = 0.0005;
const MOST_RAYS = 500;
const FEWEST_POINTS = 100;
/** The sides of the head count too, down to where they face this far downward. */
const LOWEST_NORMAL = -0.1;
/** A pose that leaves less than this share of the misfit is clearly better. */
const CLEARLY = 0.7;
/** A smaller move does not matter to a picture of a source. */
const MATTERS = 0.006;

/** Points of the image's outline, less the constant offset that the choice of a threshold gives. */
function outlinePoints(image: Volume, surface: Mesh): Vec3[] {
  const { level } = outlineOf(image, surface);
  const [sample, toVoxel, normals] = [linearSampler(image), invertAffine(image.toWorld), vertexNormals(surface)];
  const upper = [...new Set(surface.triangles)].filter((vertex) => normals[3 * vertex + 2] > LOWEST_NORMAL);
  const at = (vertex: number, height: number): Vec3 =>
    addScaled(pointAt(surface.vertices, vertex), pointAt(normals, vertex), height);
  const crossings = thinned(upper, MOST_RAYS).flatMap((vertex) => {
    let before = NaN;
    for (let height = NEAR; height > -NEAR; height -= STEP) {
      const point = at(vertex, height);
      const value = isWithin(image.size, ...applyAffine(toVoxel, point)) ? sample(point) : NaN;
      if (value > level)
        return before <= level ? { vertex, height: height + (STEP * (value - level)) / (value - before) } : [];
      before = value;
    }
    return [];
  });
  const usual = median(crossings.map(({ height }) => height));
  return crossings.map(({ vertex, height }) => at(vertex, height - usual));
}

/** How an image whose outline is near a surface is turned or mirrored against it, as a sentence. Undefined if it is not. */
export function poseMisfit(image: Volume, mesh: Mesh): string | undefined {
  const points = outlinePoints(image, mesh);
  if (points.length < FEWEST_POINTS) return undefined;
  const { hand, move } = betterPose(points, new TriangleTree(mesh), [1, 0, 0], CLEARLY);
  if (hand === "mirrored") return "The image would fit them better with left and right exchanged.";
  if (move < MATTERS) return undefined;
  return `The image would fit them better if it were turned or shifted, by up to ${inMm(move)}.`;
}
