import type { Mesh } from "../geometry/mesh.js";
import { separate } from "../geometry/repair/separate.js";
import type { Task } from "../task.js";
import { blur } from "./lattice/blur.js";
import { fieldOf, latticeAround } from "./lattice/lattice.js";
import type { Sampler } from "./sample.js";
import { surfaceOf } from "./surface.js";

/** Edges of about 2.5 mm, which keep the gyri. */
const VERTICES = 32_000;
// Lengths in metres.
const SAMPLING_STEP = 0.001;
const SMOOTHING = 0.001;
const TRACING_STEP = 0.0018;
/** How far the cortex is kept from the innermost surface. */
export const CORTEX_GAP = 0.001;

/** The folded surface of the largest region where `inside` is negative, kept within the head's innermost surface. */
export async function foldedCortex(inside: Sampler, innermost: Mesh, task: Task): Promise<Mesh> {
  const lattice = latticeAround(innermost.vertices, 0.005, SAMPLING_STEP);
  const field = blur(lattice, fieldOf(lattice, inside), SMOOTHING);
  const options = { vertices: VERTICES, step: TRACING_STEP, folded: true, stage: "Meshing the cortex" };
  const cortex = await surfaceOf({ lattice, field }, options, task);
  separate([{ inner: cortex, outer: innermost, gap: CORTEX_GAP, outerShare: 0 }]);
  return cortex;
}
