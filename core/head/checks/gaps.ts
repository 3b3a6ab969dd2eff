import { areaVector, centroid, triangleCount } from "../../geometry/mesh.js";
import type { TriangleTree } from "../../geometry/triangle-tree.js";
import { addScaled, normalize } from "../../geometry/vector.js";
import type { Task } from "../../task.js";
import { inMm, placeInMm } from "../../units.js";
import type { HeadDraft } from "./draft.js";

/** A share of the head's size: 0.1 mm in an adult. */
const THIN = 5e-4;
/** A gap that matters spans many triangles, so a sample finds it. */
const MOST_PROBES = 3000;

/** Closed surfaces that all but coincide, as when a segmentation lost the skull and a tool nudged its surfaces apart. */
export function warnOfGaps(
  draft: HeadDraft,
  tree: TriangleTree,
  closed: readonly boolean[],
  size: number,
  task: Task,
): void {
  const { surfaces, mesh } = draft;
  const reach = (THIN * size) / 2;
  const told = new Set<number>();
  for (let t = 0; t < triangleCount(mesh); t += Math.ceil(triangleCount(mesh) / MOST_PROBES)) {
    const own = mesh.surfaceOf[t];
    for (const step of closed[own] && !told.has(own) ? [reach, -reach] : []) {
      // A ball that rests on this triangle meets whatever is less than its diameter away.
      const probe = addScaled(centroid(mesh, t), normalize(areaVector(mesh, t)), step);
      if (tree.distance(...probe, reach) > 0.99 * reach) continue;
      const other = mesh.surfaceOf[tree.nearest(probe).triangle];
      if (other === own || told.has(own)) continue;
      told.add(own).add(other);
      task.warn(
        `${surfaces[own].name}: The surface comes within ${inMm(2 * reach)} of ${surfaces[other].name} at ${placeInMm(probe)}. ` +
          "No layer of a head is so thin, and current will pass there as through a hole. Check the segmentation.",
      );
    }
  }
}
