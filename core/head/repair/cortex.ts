import type { Mesh } from "../../geometry/mesh.js";
import { largestMove } from "../../geometry/repair/displacement.js";
import { separate } from "../../geometry/repair/separate.js";
import { TriangleTree } from "../../geometry/triangle-tree.js";
import { pointsOf } from "../../geometry/vector.js";
import { counted } from "../../words.js";
import { checkMove, holderOf, REPAIR_GAP, type RepairedSurface } from "./surfaces.js";

/** Draws back the vertices of a cortex that lie outside the surface around the brain. */
export function tuckCortex(
  file: string,
  before: Mesh,
  around: readonly RepairedSurface[],
  size: number,
): RepairedSurface[] {
  const holder = holderOf(before, around);
  if (!holder) return [];
  const tree = new TriangleTree(holder.mesh);
  const outside = pointsOf(before.vertices).filter((point) => !tree.contains(point)).length;
  if (outside === 0) return [];
  const mesh = { ...before, vertices: before.vertices.slice() };
  separate([{ inner: mesh, outer: holder.mesh, gap: 2 * REPAIR_GAP * size, outerShare: 0 }]);
  const displacement = largestMove(before, mesh);
  checkMove(file, displacement, size);
  const changes = [`drew back ${counted(outside, "vertex", "vertices")} that lay outside ${holder.file}`];
  return [{ file, mesh, before, changes, displacement, isPatch: false }];
}
