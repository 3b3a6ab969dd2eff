import { areaVector, flipTriangles, signedVolume, triangleCount, type Mesh } from "../../geometry/mesh.js";
import type { Task } from "../../task.js";
import { normalizeAll, type SourceFile } from "./source-file.js";

/** Each vertex is a source, oriented along the area-weighted outward normal. */
export function cortexSources(mesh: Mesh, path: string, task: Task): SourceFile {
  const triangles = signedVolume(mesh) < 0 ? flipTriangles(mesh.triangles) : mesh.triangles;
  const outward = { vertices: mesh.vertices, triangles };
  const normals = new Float64Array(mesh.vertices.length);
  for (let t = 0; t < triangleCount(outward); t++) {
    const area = areaVector(outward, t);
    for (let i = 0; i < 9; i++) normals[3 * triangles[3 * t + Math.floor(i / 3)] + (i % 3)] += area[i % 3];
  }
  const loose = normalizeAll(normals);
  if (loose >= 0) task.warn(`${path}: vertex ${loose} has no normal, so these sources cannot have fixed orientations.`);
  return { positions: mesh.vertices, normals: loose < 0 ? normals : undefined, triangles };
}
