import type { Mesh } from "../../geometry/mesh.js";
import { separate } from "../../geometry/repair/separate.js";
import type { Vec3 } from "../../geometry/vector.js";
import type { Sampler } from "../../model/sampler.js";
import type { Task } from "../../task.js";
import { blur } from "../lattice/blur.js";
import { fieldOf, latticeAround } from "../lattice/lattice.js";
import { surfaceOf } from "./surface.js";

/** Edges of about 2.5 mm, which keep the gyri. */
const VERTICES = 32_000;
/** A value of the field that is well outside the cortex. */
const OUTSIDE = 0.2;
// Lengths in metres.
const SAMPLING_STEP = 0.001;
const SMOOTHING = 0.001;
const TRACING_STEP = 0.0018;
/** How far the cortex is kept from the innermost surface. */
export const CORTEX_GAP = 0.001;

/** The folded surface of the largest region where `inside` is negative, less the hindbrain, kept within `innermost`. */
export async function foldedCortex(
  inside: Sampler,
  innermost: Mesh,
  isHindbrain: ((point: Vec3) => boolean) | undefined,
  task: Task,
): Promise<Mesh> {
  const lattice = latticeAround(innermost.vertices, 0.005, SAMPLING_STEP);
  const cerebrum = fieldOf(lattice, (point) => {
    const value = inside(point);
    return value < OUTSIDE && isHindbrain?.(point) ? OUTSIDE : value;
  });
  const field = blur(lattice, cerebrum, SMOOTHING);
  const options = { vertices: VERTICES, step: TRACING_STEP, finish: "smooth" as const, stage: "Meshing the cortex" };
  const cortex = await surfaceOf({ lattice, field }, options, task);
  separate([{ inner: cortex, outer: innermost, gap: CORTEX_GAP, outerShare: 0 }]);
  return cortex;
}
