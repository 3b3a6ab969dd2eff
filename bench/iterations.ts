import { rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { build } from "esbuild";
import type { Model } from "../core/model/model.js";
import { loadModel } from "../core/study/load/index.js";
import { readStudy } from "../core/study/read.js";
import { quietTask } from "../core/task.js";
import { runOnThreads } from "../host/engine/engine.js";
import { nodeFiles } from "../host/files.js";
import { packagePath } from "../host/package.js";
import { sphereModel } from "../testbed/heads.js";
import { printHeader, printRow } from "./support/jobs.js";
import { caseStudy, SPHERE_ELECTRODES, SPHERE_SOURCES, SPHERES } from "./support/studies.js";

/** Iterations under refinement and at several skull conductivities. Both counts are with the diagonal scaled to one. */
export async function run(): Promise<void> {
  const script = packagePath("dist", "iterations-worker.js");
  const entryPoints = [packagePath("bench", "support", "iterations-worker.ts")];
  await build({ entryPoints, outfile: script, bundle: true, format: "esm", platform: "node", packages: "external" });
  const count = async (name: string, model: Model): Promise<void> =>
    printRow(name, ...(await runOnThreads<(number | string)[]>(script, model, availableParallelism(), quietTask)));
  const spheres = (level: number, ratio: number): Model =>
    sphereModel(
      SPHERES.with(1, { ...SPHERES[1], conductivity: 0.33 / ratio }),
      level,
      SPHERE_ELECTRODES,
      SPHERE_SOURCES,
    );
  printHeader("head", "unknowns", "Calderón", "unpreconditioned");
  try {
    for (const level of [2, 3, 4, 5])
      await count(`spheres, ${10 * 4 ** level + 2} vertices, skull 1/80`, spheres(level, 80));
    for (const ratio of [15, 1000]) await count(`spheres, 642 vertices, skull 1/${ratio}`, spheres(3, ratio));
    for (const name of ["sample-642", "sample-2562"]) {
      await count(
        name,
        await loadModel(await readStudy(nodeFiles, caseStudy(name, "probes.json")), nodeFiles, quietTask),
      );
    }
  } finally {
    rmSync(script);
  }
}
