import { InputError, keep, refuse, type Problem } from "../../errors.js";
import type { Files } from "../../formats/files.js";
import { scale } from "../../geometry/vector.js";
import { buildHead, type DeclaredSurface } from "../../head/build.js";
import { unknownTissue, wholeTissueName } from "../../head/checks/names.js";
import type { Defects } from "../../head/defects/index.js";
import type { Conductivity, Head } from "../../head/head.js";
import { listed } from "../../words.js";
import { smoothHead } from "../../head/smooth.js";
import { mergeTetrahedra } from "../../head/tetrahedra.js";
import { checkpoint, type Task } from "../../task.js";
import { METRES_PER } from "../../units.js";
import { loadMesh } from "./frames.js";
import type { Study } from "../read.js";
import type { ConductivitySpec, HeadSpec } from "../schema/head.js";
import { DIFFUSION_DEFAULTS } from "../schema/white-matter.js";

interface Geometry {
  /** The conductivities that the files bring. The study's take their place. */
  readonly tissues: Record<string, Conductivity>;
  readonly surfaces: DeclaredSurface[];
}

/** Tensors within this share of each other are merged, unless the study says otherwise. */
const DEFAULT_TOLERANCE = 0.05;

function conductivities(specs: Record<string, ConductivitySpec> = {}): Record<string, Conductivity> {
  const convert = (spec: ConductivitySpec): Conductivity => {
    if (typeof spec === "number") return spec === 0 ? { kind: "insulator" } : { kind: "isotropic", value: spec };
    return "tensor" in spec ? { kind: "tensor", ...spec } : { kind: "shell", ...spec };
  };
  return Object.fromEntries(Object.entries(specs).map(([name, spec]) => [name, convert(spec)]));
}

async function loadSurfaces(study: Study, files: Files, task: Task): Promise<Geometry> {
  const specs = study.head.surfaces ?? [];
  const surfaces: DeclaredSurface[] = [];
  const problems: Problem[] = [];
  for (const [k, spec] of specs.entries()) {
    await checkpoint(task, "Reading the head", k / specs.length);
    const mesh = await loadMesh(spec, study, study, files, task).catch((error) => keep(problems, error));
    if (mesh) surfaces.push({ name: spec.file, mesh, inside: spec.inside, outside: spec.outside });
  }
  refuse(problems);
  return { tissues: {}, surfaces };
}

async function loadGeom(geom: string, study: Study, files: Files, task: Task): Promise<Geometry> {
  const { readOpenMeegHead } = await import("../../formats/openmeeg/geom.js");
  const cond = study.head.cond && files.join(study.folder, study.head.cond);
  const { tissues, surfaces } = await readOpenMeegHead(files, files.join(study.folder, geom), cond, task);
  return {
    tissues: conductivities(tissues),
    surfaces: surfaces.map(({ mesh, ...surface }) => ({
      ...surface,
      mesh: { ...mesh, vertices: mesh.vertices.map((value) => value * METRES_PER[study.units]) },
      unordered: true,
    })),
  };
}

async function loadTetrahedra(
  { file, tags: given = {}, tolerance = DEFAULT_TOLERANCE }: NonNullable<HeadSpec["tetrahedra"]>,
  study: Study,
  files: Files,
  task: Task,
): Promise<Geometry> {
  const { readGmsh } = await import("../../formats/meshes/gmsh.js");
  const path = files.join(study.folder, file);
  const { vertices, tetrahedra, tags, names, tensors } = readGmsh(await files.read(path), path);
  const present = [...new Set(tags)].sort((a, b) => a - b);
  const tissueOfTag = new Map(present.map((tag) => [tag, given[tag] ?? names.get(tag) ?? String(tag)]));
  const absent = Object.keys(given).filter((tag) => !present.map(String).includes(tag));
  const known = ["air", ...Object.keys(study.head.tissues ?? {})];
  const bare = new Set(tags.filter((_, t) => !tensors || Number.isNaN(tensors[9 * t])));
  const unknown = [...tissueOfTag].filter(([tag, name]) => bare.has(tag) && !known.includes(name));
  if (absent.length > 0) {
    const cause = `${file} has no tetrahedra tagged ${listed(absent)}. Its tags are ${listed(present.map(String), 20)}.`;
    throw new InputError({ file: study.path, cause, remedy: 'Correct "tags".' });
  }
  refuse(
    unknown.map(([tag, name]) => ({
      ...unknownTissue(name, known, study.path, `The tag ${tag} of ${file}`),
      remedy: 'Give it a conductivity in "tissues", or another tissue in "tags".',
    })),
  );
  const metres = vertices.map((value) => value * METRES_PER[study.units]);
  const tissueOf = (t: number): string => tissueOfTag.get(tags[t]) ?? "";
  await checkpoint(task, "Merging tetrahedra", 0);
  return mergeTetrahedra({ file, vertices: metres, tetrahedra, tensors, tissueOf }, tolerance, task);
}

export function loadGeometry(study: Study, files: Files, task: Task): Promise<Geometry> {
  const { geom, tetrahedra } = study.head;
  if (geom) return loadGeom(geom, study, files, task);
  return tetrahedra ? loadTetrahedra(tetrahedra, study, files, task) : loadSurfaces(study, files, task);
}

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
      unused.map((name) => ({ ...unknownTissue(name, own, path, '"tissues"'), remedy: "Use one of those names." })),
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
