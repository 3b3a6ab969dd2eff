import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readMesh } from "../../core/formats/meshes/index.js";
import { writeOff } from "../../core/formats/meshes/off.js";
import type { Sphere } from "../../core/forward/spheres/series.js";
import { subdivide } from "../../core/geometry/icosphere.js";
import type { Mesh } from "../../core/geometry/mesh.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { sphereGain, spiralPoints, writeSphereStudy } from "../../testbed/heads.js";
import { sharedPath } from "../../testbed/machine.js";

export const SPHERES: Sphere[] = [
  { radius: 0.087, conductivity: 0.33 },
  { radius: 0.092, conductivity: 0.33 / 80 },
  { radius: 0.1, conductivity: 0.33 },
];
export const SPHERE_ELECTRODES = spiralPoints(64, 0.1);
/** Twenty at each of five depths. */
export const SPHERE_SOURCES = Float64Array.from(
  [0.49, 0.78, 0.88, 0.93, 0.97].flatMap((share) => [...spiralPoints(20, share * 0.087)]),
);

export function sphereStudy(folder: string, level: number): { study: string; exact: Float64Array } {
  const study = writeSphereStudy(join(folder, `spheres-${level}`), SPHERES, level, SPHERE_ELECTRODES, SPHERE_SOURCES);
  return { study, exact: sphereGain(SPHERES, SPHERE_ELECTRODES, SPHERE_SOURCES) };
}

export function caseStudy(name: string, file = "study.json"): string {
  return sharedPath("cases", name, file);
}

/** A case with each triangle split in four so many times, and with other sources if given. */
export async function changedCase(
  folder: string,
  name: string,
  changes: { splits?: number; sources?: unknown },
): Promise<string> {
  const { splits = 0 } = changes;
  const study = JSON.parse(readFileSync(caseStudy(name), "utf8")) as {
    head: { surfaces: { file: string }[] };
    electrodes: string;
    sources: string;
  };
  const target = join(folder, `${name}-${splits}`);
  mkdirSync(target, { recursive: true });
  for (const { file } of study.head.surfaces) {
    let mesh: Mesh = await readMesh(nodeFiles, caseStudy(name, file), quietTask);
    for (let k = 0; k < splits; k++) mesh = subdivide(mesh);
    writeFileSync(join(target, file), writeOff(mesh));
  }
  const sources = changes.sources ?? caseStudy(name, study.sources);
  writeFileSync(
    join(target, "study.json"),
    JSON.stringify({ ...study, electrodes: caseStudy(name, study.electrodes), sources }),
  );
  return join(target, "study.json");
}
