import { nextSide } from "./edges.js";
import type { Mesh } from "./mesh.js";
import { addScaled, cross, dot, norm, pointAt, scale, subtract, type Vec3 } from "./vector.js";

/**
 * What one corner of a triangle adds to the normal at its vertex. These weights (Max, J. Graphics Tools 4, 1999)
 * give the normal of the sphere through the neighbours, where there is one, however uneven the triangles are.
 */
export function cornerNormal({ vertices, triangles }: Mesh, side: number): Vec3 {
  const at = pointAt(vertices, triangles[side]);
  const a = subtract(pointAt(vertices, triangles[nextSide(side)]), at);
  const b = subtract(pointAt(vertices, triangles[nextSide(nextSide(side))]), at);
  return scale(cross(a, b), 1 / (dot(a, a) * dot(b, b) || 1));
}

/** A unit normal for each vertex of a mesh that is wound one way. It is 0 where no triangle has any area. */
export function vertexNormals(mesh: Mesh): Float64Array {
  const normals = new Float64Array(mesh.vertices.length);
  mesh.triangles.forEach((v, side) => normals.set(addScaled(pointAt(normals, v), cornerNormal(mesh, side), 1), 3 * v));
  for (let v = 0; v < normals.length / 3; v++)
    normals.set(scale(pointAt(normals, v), 1 / (norm(pointAt(normals, v)) || 1)), 3 * v);
  return normals;
}
