// A study's head from an image, or from the files of its surfaces.
import { join } from "node:path";
import { inWords } from "../../../core/advice.js";
import { DEFAULT_VERTICES, meshHead } from "../../../core/anatomy/meshing/index.js";
import { STUDY_FILES, type NamedFile } from "../../../core/anatomy/meshing/study.js";
import { InputError } from "../../../core/errors.js";
import { baseName } from "../../../core/formats/files.js";
import { readGmsh } from "../../../core/formats/meshes/gmsh.js";
import { readMeshes } from "../../../core/formats/meshes/index.js";
import { readOpenMeegHead } from "../../../core/formats/openmeeg/geom.js";
import { readVolume } from "../../../core/formats/volumes/index.js";
import { writeNifti } from "../../../core/formats/volumes/nifti-writer.js";
import { extent } from "../../../core/geometry/bounds.js";
import { loadTemplate } from "../../../core/study/load/template.js";
import { STUDY_VERSION, type StudyFile } from "../../../core/study/schema/index.js";
import type { Task } from "../../../core/task.js";
import { METRES_PER, type LengthUnit } from "../../../core/units.js";
import { nodeFiles, writeAtomically } from "../../files.js";
import { remove } from "../../held.js";
import { TEMPLATE_FOLDER } from "../../template.js";
import { openStudy } from "../documents.js";
import { UNNAMED, usualConductivity } from "../tissues.js";
import type { Adoption } from "../views.js";
import { newBundle } from "../workspace.js";

export type NewHead = Omit<Adoption, "step">;

const GRID = 0.005;
const LAYERS: Record<number, string[]> = { 3: ["brain", "skull", "scalp"], 4: ["brain", "csf", "skull", "scalp"] };

/** Writes a study's files, and opens it. Its own study.json is not kept, as the open study takes its place. */
export async function studyFromFiles(folder: string, files: readonly NamedFile[]): Promise<StudyFile> {
  for (const { name, content } of files) await writeAtomically(join(folder, name), content);
  const study = await openStudy(join(folder, STUDY_FILES.study));
  await remove(join(folder, STUDY_FILES.study));
  return study;
}

/** A study cannot name one series of a DICOM folder, so that is copied into a file. Any other image stays where it is. */
export async function imageFile(path: string, series: number | undefined, task: Task): Promise<string> {
  if ((await nodeFiles.kind(path)) !== "folder") return path;
  const volume = await readVolume(nodeFiles, path, task, series);
  const file = join(await newBundle("image"), series === undefined ? "image.nii" : `series-${series}.nii`);
  await writeAtomically(file, writeNifti(volume));
  return file;
}

export async function headFromImage(path: string, series: number | undefined, task: Task): Promise<NewHead> {
  const template = await loadTemplate(nodeFiles, TEMPLATE_FOLDER, task);
  const { files, summary, head } = await meshHead(
    nodeFiles,
    path,
    { vertices: DEFAULT_VERTICES, template, series },
    task,
  );
  // The summary starts with a line for each layer, which the window measures for itself.
  const said = [
    `The head was made from ${baseName(path)}. Check its contours on the slices.`,
    ...summary.slice(head.boundaries.length).map((line) => inWords(line, () => undefined)),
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

/** Each surface in the files, the smallest first. Those that state no unit share the one in which the largest is a head. */
async function surfacesIn(paths: readonly string[]): Promise<{ file: string; units: LengthUnit }[]> {
  const found = [];
  for (const path of paths) {
    const meshes = await readMeshes(nodeFiles, path);
    for (const { name, vertices, unit } of meshes)
      found.push({ file: meshes.length > 1 ? `${path}#${name}` : path, unit, size: extent(vertices) });
  }
  const assumed = unitOfHead(Math.max(...found.map(({ unit, size }) => (unit ? 0 : size))));
  return found
    .map(({ file, unit = assumed, size }) => ({ file, units: unit, metres: size * METRES_PER[unit] }))
    .sort((a, b) => a.metres - b.metres)
    .map(({ file, units }) => ({ file, units }));
}

/** Three or four are taken to lie one inside the other. More could lie in many ways, so the user names their tissues. */
export async function headFromSurfaces(paths: readonly string[]): Promise<NewHead> {
  const found = await surfacesIn(paths);
  if (found.length < 3) {
    const cause = `A head is made of at least three surfaces, and here there ${found.length === 1 ? "is one" : "are two"}.`;
    throw new InputError({ file: paths[0], cause, remedy: "Open the inner skull, outer skull and scalp together." });
  }
  const { units } = found[found.length - 1];
  const layers = LAYERS[found.length];
  if (!layers) {
    const surfaces = found.map((each) => ({ ...each, inside: UNNAMED, outside: UNNAMED }));
    return {
      study: studyWith({ surfaces }, units),
      said: [`The ${found.length} surfaces are taken to be in ${units}.`],
    };
  }
  const surfaces = found.map((each, i) => ({ ...each, inside: layers[i], outside: layers[i + 1] ?? "air" }));
  const tissues = Object.fromEntries(layers.map((name) => [name, usualConductivity(name)]));
  return {
    study: studyWith({ tissues, surfaces }, units),
    said: surfaces.map(({ file, inside, units }) => `${baseName(file)} is taken to bound the ${inside}, in ${units}.`),
  };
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
  const values = tissues.map((name) => [name, usualConductivity(name)]);
  return {
    study: studyWith({ tetrahedra: { file }, tissues: Object.fromEntries(values) }, units),
    said: [`${baseName(file)} is a head of tetrahedra, taken to be in ${units}. Set the conductivity of each tissue.`],
  };
}
