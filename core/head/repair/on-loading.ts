import { refuse } from "../../errors.js";
import { crossingPairs } from "../../geometry/crossings.js";
import type { Mesh } from "../../geometry/mesh.js";
import { vertexNormals } from "../../geometry/normals.js";
import { windAlike } from "../../geometry/repair/faces.js";
import { TriangleTree } from "../../geometry/triangle-tree.js";
import { addScaled, pointAt } from "../../geometry/vector.js";
import { joinMeshes, weld } from "../../geometry/weld.js";
import { maximum } from "../../math/statistics.js";
import { quietTask, type Task } from "../../task.js";
import { inMm, placeInMm } from "../../units.js";
import { counted } from "../../words.js";
import { closedSurfaces, draftHead, type DeclaredSurface } from "../checks/draft.js";
import { checkNumbers, surfaceSizes } from "../checks/sizes.js";
import { SAME_POINT } from "../limits.js";

const STEPS = 12;
const MOST_PROBES = 200;

/** Whether most of a mesh lies within a closed one. */
function liesWithin(mesh: Mesh, closed: TriangleTree): boolean {
  const stride = Math.ceil(mesh.triangles.length / MOST_PROBES);
  const probes = mesh.triangles.filter((_, i) => i % stride === 0);
  return 2 * probes.filter((vertex) => closed.contains(pointAt(mesh.vertices, vertex))).length > probes.length;
}

/**
 * Parts surfaces that cross slightly, by moving the vertices of closed ones along their normals, at most by `limit`.
 * Patches stay as they are, so their junctions hold. What still crosses afterwards is left for the checks to refuse.
 */
export function separateSurfaces(surfaces: readonly DeclaredSurface[], limit: number, task: Task): DeclaredSurface[] {
  refuse(checkNumbers(surfaces));
  const tolerance = SAME_POINT * maximum(surfaceSizes(surfaces));
  const closed = closedSurfaces(draftHead(surfaces, tolerance, quietTask));
  const parts = surfaces.map((surface, s) => {
    const wound = closed[s] ? windAlike(weld(surface.mesh, tolerance))?.mesh : undefined;
    const mesh = wound ?? surface.mesh;
    const movable = wound && { tree: new TriangleTree(wound), normals: vertexNormals(wound) };
    return {
      mesh: { ...mesh, vertices: mesh.vertices.slice() },
      movable,
      steps: new Int8Array(mesh.vertices.length / 3),
    };
  });
  const owners = parts.flatMap(({ mesh }, s) => Array.from({ length: mesh.triangles.length / 3 }, (_, t) => [s, t]));
  const holds = parts.map(({ movable }) => parts.map(({ mesh }) => movable && liesWithin(mesh, movable.tree)));

  for (let round = 0; round < STEPS; round++) {
    const moves = parts.map(() => new Map<number, number>());
    for (const pair of crossingPairs(new TriangleTree(joinMeshes(parts.map(({ mesh }) => mesh))))) {
      for (const [[s, t], [other]] of [pair, pair.toReversed()].map((both) => both.map((each) => owners[each]))) {
        if (s === other || !parts[s].movable) continue;
        for (const vertex of parts[s].mesh.triangles.subarray(3 * t, 3 * t + 3))
          moves[s].set(vertex, holds[s][other] ? 1 : -1);
      }
    }
    if (moves.every(({ size }) => size === 0)) break;
    parts.forEach(({ mesh: { vertices }, movable, steps }, s) => {
      for (const [v, sign] of moves[s]) {
        steps[v] += sign;
        if (movable)
          vertices.set(addScaled(pointAt(vertices, v), pointAt(movable.normals, v), (sign * limit) / STEPS), 3 * v);
      }
    });
  }

  return parts.map(({ mesh, steps }, s) => {
    const moved = steps.map(Math.abs);
    const most = maximum(moved);
    if (most === 0) return surfaces[s];
    task.warn(
      `${surfaces[s].name}: Moved ${counted(moved.filter(Boolean).length, "vertex", "vertices")} to part it from a surface ` +
        `that it crossed, by up to ${inMm((most * limit) / STEPS)} at ${placeInMm(pointAt(mesh.vertices, moved.indexOf(most)))}.`,
    );
    return { ...surfaces[s], mesh };
  });
}
