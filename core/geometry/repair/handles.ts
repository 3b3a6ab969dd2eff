import { extent, pickPoints } from "../bounds.js";
import { findHandles } from "../handles.js";
import type { Mesh } from "../mesh.js";
import { closeSurface } from "./close.js";
import { withoutTrianglesAt } from "./faces.js";

/**
 * Removes the handles of a closed manifold that are at most `widest` across. Cutting along a handle's shortest loop
 * and closing both sides parts a thin bridge, or plugs a thin tunnel. `file` names the mesh in messages.
 */
export function withoutSmallHandles(given: Mesh, widest: number, file: string): { mesh: Mesh; removed: number } {
  let [mesh, handles] = [given, findHandles(given)];
  const before = handles?.count ?? 0;
  while (handles && extent(pickPoints(mesh.vertices, handles.loop)) <= widest) {
    const cut = closeSurface(withoutTrianglesAt(mesh, new Set(handles.loop)), file).mesh;
    const left = findHandles(cut);
    if (left && left.count >= handles.count) break;
    [mesh, handles] = [cut, left];
  }
  return { mesh, removed: before - (handles?.count ?? 0) };
}
