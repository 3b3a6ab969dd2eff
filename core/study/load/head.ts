import { refuse } from "../../errors.js";
import type { Files } from "../../formats/files.js";
import { scale } from "../../geometry/vector.js";
import { buildHead } from "../../head/build.js";
import { unknownTissue, wholeTissueName } from "../../head/checks/names.js";
import type { Defects } from "../../head/defects/index.js";
import { smoothHead } from "../../head/smooth.js";
import type { Head } from "../../model/head.js";
import { checkpoint, type Task } from "../../task.js";
import { METRES_PER } from "../../units.js";
import { listed } from "../../words.js";
import type { Study } from "../read.js";
import { DIFFUSION_DEFAULTS } from "../schema/white-matter.js";
import { loadMesh } from "./frames.js";
import { conductivities, loadGeometry, type Geometry } from "./geometry.js";

async function loadDefects(study: Study, files: Files, task: Task): Promise<Defects> {
  const metres = METRES_PER[study.units];
  const { openings = [], lesions = [] } = study.head;
  return {
    openings: openings.map((each) => ({
      ...each,
      center: scale(each.center, metres),
      diameter: each.diameter * metres,
    })),
    lesions: await Promise.all(
      lesions.map(async ({ file, units, center = [0, 0, 0], diameter = 0, ...tissues }) => ({
        ...tissues,
        shape: file
          ? { file, mesh: await loadMesh({ file, units }, study, study, files, task) }
          : { center: scale(center, metres), diameter: diameter * metres },
      })),
    ),
  };
}

/** A misspelt override of a conductivity that a file brings would otherwise change nothing, in silence. */
function checkUnusedTissues({ head, path }: Study, { tissues, surfaces }: Geometry, task: Task): void {
  const defects = [...(head.openings ?? []), ...(head.lesions ?? [])];
  const bounded = surfaces.flatMap(({ inside, outside }) => [inside, outside]).map(wholeTissueName);
  const white = head.diffusion ? [head.diffusion.tissue, DIFFUSION_DEFAULTS.tissue] : [];
  const used = new Set(["air", ...white, ...bounded, ...defects.map(({ filling }) => filling)]);
  const unused = Object.keys(head.tissues ?? {}).filter((name) => !used.has(name));
  if (head.geom || head.template) {
    const own = Object.keys(tissues);
    refuse(
      unused.map((name) => ({
        ...unknownTissue(name, own, path, "The list of conductivities"),
        remedy: "Use one of those names.",
        advice: undefined,
      })),
    );
  }
  const names = listed(unused.map((name) => `"${name}"`));
  if (names) task.warn(`${path}: No surface bounds ${names}, so the head has none. Is one missing?`);
}

/** The study's head in metres: checked, changed by `reshape`, and then smoothed and cut as the study asks. */
export async function loadHead(
  study: Study,
  files: Files,
  task: Task,
  reshape?: (head: Head) => Head | Promise<Head>,
): Promise<Head> {
  for (const doubt of study.head.doubts ?? []) task.warn(`This head was doubted when it was made. ${doubt}`);
  const base = study.template ?? study;
  const loaded = await loadGeometry(base, files, task);
  const geometry = { ...loaded, tissues: { ...loaded.tissues, ...conductivities(study.template?.head.tissues) } };
  const tissues = { ...geometry.tissues, ...conductivities(study.head.tissues) };
  const defects = await loadDefects(study, files, task);
  await checkpoint(task, "Checking the head", 0);
  const { separate, openings, lesions, fibers, diffusion } = study.head;
  const surfaces = separate
    ? (await import("../../head/repair/on-loading.js")).separateSurfaces(
        geometry.surfaces,
        separate * METRES_PER[study.units],
        task,
      )
    : geometry.surfaces;
  let head = buildHead(tissues, surfaces, task, {
    file: study.path,
    units: study.units,
    derived: !!base.head.tetrahedra,
  });
  checkUnusedTissues(study, geometry, task);
  if (reshape) head = await reshape(head);
  if (study.head.smooth ?? base.head.smooth) {
    await checkpoint(task, "Smoothing the head", 0);
    head = smoothHead(head, task);
  }
  if (openings ?? lesions) {
    const { addDefects } = await import("../../head/defects/index.js");
    head = await addDefects(head, defects, tissues, study.path, task);
  }
  if (!fibers && !diffusion) return head;
  const { addWhiteMatter } = await import("./white-matter.js");
  const { folder, units, path: file } = study;
  return addWhiteMatter(head, { fibers, diffusion }, { files, folder, units, file, tissues }, task);
}
