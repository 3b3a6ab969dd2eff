import { vertexCount, type Mesh } from "../mesh.js";
import { TriangleTree } from "../triangle-tree.js";
import { norm, pointAt, subtract, type Vec3 } from "../vector.js";

export interface Displacement {
  readonly distance: number;
  readonly position: Vec3;
}

function farthest(mesh: Mesh, distanceOf: (point: Vec3, vertex: number) => number): Displacement {
  let worst: Displacement = { distance: 0, position: pointAt(mesh.vertices, 0) };
  for (let vertex = 0; vertex < vertexCount(mesh); vertex++) {
    const position = pointAt(mesh.vertices, vertex);
    const distance = distanceOf(position, vertex);
    if (distance > worst.distance) worst = { distance, position };
  }
  return worst;
}

/** The farthest that a vertex went, and where it started, when both meshes number their vertices alike. */
export function largestMove(before: Mesh, after: Mesh): Displacement {
  return farthest(before, (point, vertex) => norm(subtract(point, pointAt(after.vertices, vertex))));
}

/** The farthest that a vertex of either mesh lies from the other mesh. */
export function surfaceGap(before: Mesh, after: Mesh): Displacement {
  const [a, b] = [before, after].map((mesh, i) => {
    const other = new TriangleTree(i === 0 ? after : before);
    return farthest(mesh, (point) => other.distance(...point));
  });
  return a.distance > b.distance ? a : b;
}
