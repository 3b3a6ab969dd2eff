// A head's surfaces as its files have them, in metres, before any check.
import { advise, by } from "../../advice.js";
import { InputError, keep, refuse, type Problem } from "../../errors.js";
import type { Files } from "../../formats/files.js";
import type { DeclaredSurface } from "../../head/build.js";
import { unknownTissue } from "../../head/checks/names.js";
import { mergeTetrahedra } from "../../head/tetrahedra.js";
import type { Conductivity } from "../../model/conductivity.js";
import { checkpoint, type Task } from "../../task.js";
import { METRES_PER } from "../../units.js";
import { listed } from "../../words.js";
import type { Study } from "../read.js";
import type { ConductivitySpec, HeadSpec } from "../schema/head.js";
import { loadMesh, toStudyFrame } from "./frames.js";

export interface Geometry {
  /** The conductivities that the files bring. The study's take their place. */
  readonly tissues: Record<string, Conductivity>;
  readonly surfaces: DeclaredSurface[];
}

/** Tensors within this share of each other are merged, unless the study says otherwise. */
const DEFAULT_TOLERANCE = 0.05;

export function conductivities(specs: Record<string, ConductivitySpec> = {}): Record<string, Conductivity> {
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
      // OpenMEEG's files all share one unit, whatever their formats.
      mesh: toStudyFrame({ ...mesh, unit: undefined }, { file: surface.name }, study, study, task),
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
    throw new InputError({
      file: study.path,
      cause,
      ...advise`Correct the list of tags${by("head.tetrahedra.tags")}.`,
    });
  }
  refuse(
    unknown.map(([tag, name]) => ({
      ...unknownTissue(name, known, study.path, `The tag ${tag} of ${file}`),
      ...advise`Give it a conductivity${by("head.tissues")}, or the tag another tissue${by("head.tetrahedra.tags")}.`,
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
