// Surfaces that another program made.
import type { Mesh } from "../../geometry/mesh.js";
import { resampleMesh } from "../../geometry/remesh/resample.js";
import { closeSurface } from "../../geometry/repair/close.js";
import { largestMove, surfaceGap } from "../../geometry/repair/displacement.js";
import { separate } from "../../geometry/repair/separate.js";
import type { Task } from "../../task.js";
import { inMm, placeInMm } from "../../units.js";
import type { From } from "../inputs/anatomy.js";
import { keepApart, type Boundary } from "./boundaries.js";
import { CORTEX_GAP } from "./cortex.js";

/** A greater move than this is a doubt, in metres. */
const SMALL_MOVE = 0.004;

const GIVEN_BOUNDARIES = [
  { name: "inner_skull", tissue: "brain" },
  { name: "outer_skull", tissue: "skull" },
  { name: "scalp", tissue: "scalp" },
] as const;

/** The inner skull, outer skull and scalp: closed, resampled and kept apart. */
export async function remeshBoundaries(
  given: readonly From<Mesh>[],
  vertices: number,
  task: Task,
): Promise<Boundary[]> {
  const closed = given.map(({ file, value }) => closeSurface(value, file));
  const boundaries: Boundary[] = [];
  for (const [i, { mesh }] of closed.entries())
    boundaries.push({
      ...GIVEN_BOUNDARIES[i],
      mesh: await resampleMesh(mesh, { vertices, finish: "straddle", stage: "Resampling the surfaces" }, task),
    });
  keepApart(boundaries, given[0].file);
  boundaries.forEach(({ mesh }, i) => {
    const { distance, position } = surfaceGap(closed[i].mesh, mesh);
    const done = [
      ...closed[i].mended,
      `resampled, which moved it by at most ${inMm(distance)}, at ${placeInMm(position)}`,
    ];
    task[distance > SMALL_MOVE ? "warn" : "note"](`${given[i].file}: ${done.join("; ")}.`);
  });
  return boundaries;
}

/** The cortex, drawn back wherever it reaches the innermost surface. */
export function tuckedIn(given: Mesh, innermost: Mesh, task: Task): Mesh {
  const cortex = { ...given, vertices: given.vertices.slice() };
  separate([{ inner: cortex, outer: innermost, gap: CORTEX_GAP, outerShare: 0 }]);
  const { distance, position } = largestMove(given, cortex);
  const message = `The cortex was moved by up to ${inMm(distance)}, at ${placeInMm(position)}, to keep it inside.`;
  if (distance > 0) task[distance > 2 * SMALL_MOVE ? "warn" : "note"](message);
  return cortex;
}
