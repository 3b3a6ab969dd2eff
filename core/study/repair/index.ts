import { studyFile, type NamedFile } from "../../anatomy/meshing/study.js";
import { InputError } from "../../errors.js";
import { baseName, type Files } from "../../formats/files.js";
import { isMeshFile } from "../../formats/meshes/index.js";
import { writeOff } from "../../formats/meshes/off.js";
import { decodeText } from "../../formats/text/decode.js";
import { extent } from "../../geometry/bounds.js";
import type { Displacement } from "../../geometry/repair/displacement.js";
import { tuckCortex } from "../../head/repair/cortex.js";
import { repairSurfaces, type NamedMesh, type RepairedSurface } from "../../head/repair/surfaces.js";
import { roleOfName } from "../../head/roles.js";
import type { Task } from "../../task.js";
import { inMm, METRES_PER, placeInMm } from "../../units.js";
import { parseJson } from "../json.js";
import { loadMesh, type FileSpec } from "../load/frames.js";
import { parseStudy, resolveStudy } from "../read.js";
import type { StudyFile } from "../schema/index.js";
import { mapPaths } from "./paths.js";
import { drawRepairs } from "./pictures.js";

export interface RepairOptions {
  /** Resample each closed surface to so many. */
  readonly vertices?: number;
  /** How the new study must name a file that stays where it is, given that file's path. */
  readonly relocate: (path: string) => string;
}

export interface RepairResult {
  /** A sentence for each file that was changed. */
  readonly report: readonly string[];
  readonly largest?: Displacement;
  /** The new study, the surfaces that changed, and a picture of the largest displacements. */
  readonly files: readonly NamedFile[];
}

const PICTURE = "repair.svg";

/** The files of sources and cortex, which may be meshes. */
function cortexSpecs({ sources, cortex }: StudyFile): FileSpec[] {
  const own = typeof sources === "object" && !Array.isArray(sources) ? sources : { file: sources };
  const specs = "grid" in own ? [] : [own.file ?? []].flat().map((file) => ({ ...own, file }));
  const drawn = [cortex ?? []].flat().filter((file) => !specs.some((spec) => spec.file === file));
  return [...specs, ...drawn.map((file) => ({ file }))];
}

function repairedName(file: string, others: readonly NamedFile[]): string {
  const stem = baseName(file)
    .replace(/\.\w{2,4}(\.gz)?(?=#|$)/, "")
    .replace(/[^\p{L}\p{N}._-]/gu, "_");
  const isTaken = others.some(({ name }) => name.toLowerCase() === `${stem}_repaired.off`.toLowerCase());
  return `${stem}${isTaken ? `_${others.length}` : ""}_repaired.off`;
}

function describe({ file, changes, displacement }: RepairedSurface): string {
  const moved = displacement?.distance
    ? `Its largest displacement is ${inMm(displacement.distance)}, at ${placeInMm(displacement.position)}.`
    : "No vertex moved.";
  return `${file}: ${changes.join("; ")}. ${moved}`;
}

/** A repaired copy of a study, for another folder. Nothing is written, and the original's files are only read. */
export async function repairStudy(
  files: Files,
  path: string,
  options: RepairOptions,
  task: Task,
): Promise<RepairResult> {
  const json = parseJson(decodeText(await files.read(path), path), path);
  const given = parseStudy(json, path);
  const specs = given.head === "template" ? undefined : given.head.surfaces;
  if (!specs) {
    const cause = "Only a head that is given as surfaces can be repaired.";
    throw new InputError({ file: path, cause, remedy: "List its surface files in the study." });
  }
  const study = await resolveStudy(files, given, path);
  const load = async (spec: FileSpec): Promise<NamedMesh> => ({
    file: spec.file,
    mesh: await loadMesh(spec, study, study, files, task),
  });
  // The vertices of a smooth head are samples of the true surface, and must stay on it.
  const finish = study.head.smooth ? undefined : "straddle";
  const resampling = options.vertices === undefined ? undefined : ({ vertices: options.vertices, finish } as const);
  const surfaces = await repairSurfaces(await Promise.all(specs.map(load)), resampling, task);

  const size = Math.max(...surfaces.map(({ mesh }) => extent(mesh.vertices)));
  const around = surfaces.filter(
    ({ isPatch }, i) => !isPatch && !["skull", "scalp"].includes(roleOfName(specs[i].inside) ?? ""),
  );
  const all = [...surfaces];
  for (const spec of cortexSpecs(given))
    if (await isMeshFile(files, files.join(study.folder, spec.file)))
      all.push(...tuckCortex(spec.file, (await load(spec)).mesh, around, size));

  const changed = all.filter(({ changes }) => changes.length > 0);
  const outputs = new Map<string, NamedFile>();
  for (const { file, mesh } of changed) {
    const unit = [...specs, ...cortexSpecs(given)].find((spec) => spec.file === file)?.units ?? study.units;
    const content = writeOff({ ...mesh, vertices: mesh.vertices.map((metres) => metres / METRES_PER[unit]) });
    outputs.set(file, { name: repairedName(file, [...outputs.values()]), content });
  }
  const copy = await mapPaths(json, async (text) => {
    const target = files.join(study.folder, text);
    const exists =
      (await files.kind(target)) !== "missing" || (await files.kind(target.replace(/#[^#]*$/, ""))) === "file";
    return outputs.get(text)?.name ?? (exists ? options.relocate(target) : text);
  });
  const report = changed.map(describe);
  const picture = await drawRepairs(study, all, report, files, task);
  return {
    report,
    largest: changed.flatMap(({ displacement }) => displacement ?? []).sort((a, b) => b.distance - a.distance)[0],
    files: [...outputs.values(), ...(picture ? [{ name: PICTURE, content: picture }] : []), studyFile(copy as object)],
  };
}
