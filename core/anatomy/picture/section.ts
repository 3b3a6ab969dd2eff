import { corners, triangleCount, type Mesh } from "../../geometry/mesh.js";
import { addScaled, dot, subtract, type Vec3 } from "../../geometry/vector.js";

/** The segments in which a plane cuts a mesh. */
export function section(mesh: Mesh, origin: Vec3, normal: Vec3): [Vec3, Vec3][] {
  const segments: [Vec3, Vec3][] = [];
  for (let t = 0; t < triangleCount(mesh); t++) {
    const points = corners(mesh, t);
    const heights = points.map((point) => dot(subtract(point, origin), normal));
    const ends = points.flatMap((from, i) => {
      const j = (i + 1) % 3;
      if (heights[i] < 0 === heights[j] < 0) return [];
      return [addScaled(from, subtract(points[j], from), heights[i] / (heights[i] - heights[j]))];
    });
    if (ends.length === 2) segments.push([ends[0], ends[1]]);
  }
  return segments;
}
