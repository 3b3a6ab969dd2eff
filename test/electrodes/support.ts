import { readMesh } from "../../core/formats/meshes/index.js";
import { distance, type Vec3 } from "../../core/geometry/vector.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { packagePath } from "../../host/package.js";

/** In metres. */
export async function scalpIn(path: string) {
  const mesh = await readMesh(nodeFiles, path, quietTask);
  return { ...mesh, vertices: mesh.vertices.map((value) => (mesh.unit === "m" ? value : value / 1000)) };
}

export const templateScalp = () => scalpIn(packagePath("assets/template/scalp.surf.gii"));

export const missesInMm = (a: readonly Vec3[], b: readonly Vec3[]) => a.map((point, e) => 1000 * distance(point, b[e]));
