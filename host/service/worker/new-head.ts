// A study's head from an image, or from the files of its surfaces.
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { meshHead } from "../../../core/anatomy/meshing/index.js";
import { STUDY_FILES, type NamedFile } from "../../../core/anatomy/meshing/study.js";
import { InputError } from "../../../core/errors.js";
import { baseName } from "../../../core/formats/files.js";
import { readGmsh } from "../../../core/formats/meshes/gmsh.js";
import { readMeshes } from "../../../core/formats/meshes/index.js";
import { readOpenMeegHead } from "../../../core/formats/openmeeg/geom.js";
import { extent } from "../../../core/geometry/bounds.js";
import { roleOfName } from "../../../core/head/roles.js";
import { STUDY_VERSION, type StudyFile } from "../../../core/study/schema/index.js";
import type { Task } from "../../../core/task.js";
import { METRES_PER, type LengthUnit } from "../../../core/units.js";
import { nodeFiles, writeAtomically } from "../../files.js";
import { TEMPLATE_FOLDER } from "../../template.js";
import { openStudy } from "../documents.js";
import { PRESETS } from "../presets.js";
import type { Adoption } from "../views.js";
import { newBundle } from "../workspace.js";

type NewHead = Omit<Adoption, "step">;

/** As for `headfield mesh`. */
const VERTICES = 1500;
const GRID = 0.005;
const LAYERS: Record<number, string[]> = { 3: ["brain", "skull", "scalp"], 4: ["brain", "csf", "skull", "scalp"] };
const [{ values: CONDUCTIVITIES }] = PRESETS;

/** Writes a study's files, and opens it. Its own study.json is not kept, as the open study takes its place. */
export async function studyFromFiles(folder: string, files: readonly NamedFile[]): Promise<StudyFile> {
  for (const { name, content } of files) await writeAtomically(join(folder, name), content);
  const study = await openStudy(join(folder, STUDY_FILES.study));
  await rm(join(folder, STUDY_FILES.study));
  return study;
}

export async function headFromImage(path: string, task: Task): Promise<NewHead> {
  const { files, summary, head } = await meshHead(
    nodeFiles,
    path,
    { vertices: VERTICES, templateFolder: TEMPLATE_FOLDER },
    task,
  );
  // The summary starts with a line for each layer, which the window measures for itself.
  const said = [
    `The head was made from ${baseName(path)}. Check its contours on the slices.`,
    ...summary.slice(head.layers.length),
  ];
  return { study: await studyFromFiles(await newBundle("head"), files), said };
}

/** The unit in which something of this size is a head. */
function unitOfHead(size: number): LengthUnit {
  return size < 3 ? "m" : size < 60 ? "cm" : "mm";
}

function studyWith(head: StudyFile["head"], units: LengthUnit): StudyFile {
  return { version: STUDY_VERSION, units, head, sources: { grid: GRID / METRES_PER[units] } };
}

/** Three or four closed surfaces, one inside the other. */
export async function headFromSurfaces(paths: readonly string[]): Promise<NewHead> {
  const found = [];
  for (const path of paths) {
    const meshes = await readMeshes(nodeFiles, path);
    for (const { name, vertices, unit } of meshes) {
      const own = unit ?? unitOfHead(extent(vertices));
      found.push({
        file: meshes.length > 1 ? `${path}#${name}` : path,
        units: own,
        size: extent(vertices) * METRES_PER[own],
      });
    }
  }
  const tissues = LAYERS[found.length];
  if (!tissues) {
    const cause = `A head is made of three or four surfaces, one inside the other, and here there are ${found.length}.`;
    throw new InputError({ file: paths[0], cause, remedy: "Open the inner skull, outer skull and scalp together." });
  }
  const surfaces = found
    .sort((a, b) => a.size - b.size)
    .map(({ file, units }, i) => ({ file, units, inside: tissues[i], outside: tissues[i + 1] ?? "air" }));
  const head = {
    tissues: Object.fromEntries(tissues.map((name) => [name, CONDUCTIVITIES[roleOfName(name) ?? "brain"]])),
    surfaces,
  };
  const said = surfaces.map(
    ({ file, inside, units }) => `${baseName(file)} is taken to bound the ${inside}, in ${units}.`,
  );
  return { study: studyWith(head, surfaces[0].units), said };
}

export async function headFromGeom(geom: string, task: Task): Promise<NewHead> {
  const { surfaces } = await readOpenMeegHead(nodeFiles, geom, undefined, task);
  const units = unitOfHead(Math.max(...surfaces.map(({ mesh }) => extent(mesh.vertices))));
  return {
    study: studyWith({ geom }, units),
    said: [`${baseName(geom)} is an OpenMEEG head, taken to be in ${units}.`],
  };
}

export async function headFromTetrahedra(file: string): Promise<NewHead> {
  const { vertices, tags, names } = readGmsh(await nodeFiles.read(file), file);
  const units = unitOfHead(extent(vertices));
  const tissues = [...new Set(tags)].map((tag) => names.get(tag) ?? String(tag));
  const values = tissues.map((name) => [name, CONDUCTIVITIES[roleOfName(name) ?? "brain"]]);
  return {
    study: studyWith({ tetrahedra: { file }, tissues: Object.fromEntries(values) }, units),
    said: [`${baseName(file)} is a head of tetrahedra, taken to be in ${units}. Set the conductivity of each tissue.`],
  };
}
