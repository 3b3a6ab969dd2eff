import { InputError } from "../../errors.js";
import { baseName, type Files } from "../../formats/files.js";
import { isMeshFile } from "../../formats/meshes/index.js";
import { writeOff } from "../../formats/meshes/off.js";
import { decodeText } from "../../formats/text/decode.js";
import { readVolume } from "../../formats/volumes/index.js";
import { extent } from "../../geometry/bounds.js";
import { vertexCount } from "../../geometry/mesh.js";
import { largestMove, type Displacement } from "../../geometry/repair/displacement.js";
import { separate } from "../../geometry/repair/separate.js";
import { TriangleTree } from "../../geometry/triangle-tree.js";
import { pointAt } from "../../geometry/vector.js";
import { counted } from "../../words.js";
import { roleOfName } from "../../head/roles.js";
import { loadMesh, type FileSpec } from "../load/frames.js";
import { parseJson } from "../json.js";
import { parseStudy, resolveStudy, type Study } from "../read.js";
import type { StudyFile } from "../schema/index.js";
import type { Task } from "../../task.js";
import { inMm, METRES_PER, placeInMm } from "../../units.js";
import { studyFile, type NamedFile } from "../../anatomy/meshing/study.js";
import { drawContours } from "../../anatomy/picture/contours.js";
import { AXIS_SIDES, slicesThrough } from "../../anatomy/picture/slices.js";
import {
  checkMove,
  holderOf,
  REPAIR_GAP,
  repairSurfaces,
  samplePoints,
  type RepairedSurface,
} from "../../head/repair/surfaces.js";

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
/** Under these keys a study holds names, which a file may happen to bear too. */
const NOT_PATHS = [
  "tissues",
  "tags",
  "names",
  "inside",
  "outside",
  "filling",
  "replaces",
  "montage",
  "implanted",
  "units",
  "analysis",
];

/** The files of sources and cortex, which may be meshes. */
function cortexSpecs({ sources, cortex }: StudyFile): FileSpec[] {
  const own = typeof sources === "object" && !Array.isArray(sources) ? sources : { file: sources };
  const specs = "grid" in own ? [] : [own.file ?? []].flat().map((file) => ({ ...own, file }));
  const drawn = [cortex ?? []].flat().filter((file) => !specs.some((spec) => spec.file === file));
  return [...specs, ...drawn.map((file) => ({ file }))];
}

/** Draws back the vertices of a cortex that lie outside the surface around the brain. */
function tuckCortex(
  file: string,
  before: RepairedSurface["mesh"],
  around: readonly RepairedSurface[],
  size: number,
): RepairedSurface[] {
  const holder = holderOf(samplePoints(before), around);
  if (!holder) return [];
  const tree = new TriangleTree(holder.mesh);
  let outside = 0;
  for (let v = 0; v < vertexCount(before); v++) if (!tree.contains(pointAt(before.vertices, v))) outside++;
  if (outside === 0) return [];
  const mesh = { ...before, vertices: before.vertices.slice() };
  separate([{ inner: mesh, outer: holder.mesh, gap: 2 * REPAIR_GAP * size, outerShare: 0 }]);
  const displacement = largestMove(before, mesh);
  checkMove(file, displacement, size);
  const changes = [`drew back ${counted(outside, "vertex", "vertices")} that lay outside ${holder.file}`];
  return [{ file, mesh, before, changes, displacement, isPatch: false }];
}

/** A copy of a study's JSON in which each text that may be a path is replaced. */
async function mapPaths(json: unknown, replace: (text: string) => Promise<string>): Promise<unknown> {
  if (typeof json === "string") return replace(json);
  if (Array.isArray(json)) return Promise.all(json.map((item) => mapPaths(item, replace)));
  if (typeof json !== "object" || json === null) return json;
  const entries = Object.entries(json).map(async ([key, value]) => [
    key,
    NOT_PATHS.includes(key) ? value : await mapPaths(value, replace),
  ]);
  return Object.fromEntries(await Promise.all(entries));
}

async function drawRepairs(
  study: Study,
  all: RepairedSurface[],
  notes: string[],
  files: Files,
  task: Task,
): Promise<NamedFile[]> {
  const moves = all.flatMap(({ displacement }) => (displacement?.distance ? displacement : []));
  const marks = moves
    .sort((a, b) => b.distance - a.distance)
    .slice(0, 3)
    .map((move) => move.position);
  if (marks.length === 0) return [];
  const width = 0.3 * Math.max(...all.map(({ mesh }) => extent(mesh.vertices)));
  const content = drawContours({
    title: `${baseName(study.path)}: the largest displacements. The dashed lines are the surfaces as they were.`,
    mri: study.anatomy.mri === undefined ? undefined : await readVolume(files, study.anatomy.mri, task),
    contours: all.map(({ file, mesh, before }) => ({ name: baseName(file), mesh, before })),
    slices: marks.flatMap((mark) => slicesThrough(mark, width, AXIS_SIDES)),
    marks,
    notes,
    warnings: [],
  });
  return [{ name: PICTURE, content }];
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
    const cause = 'Only a head that is given as "surfaces" can be repaired.';
    throw new InputError({ file: path, cause, remedy: "List its surface files in the study." });
  }
  const study = await resolveStudy(files, given, path);
  const load = async (spec: FileSpec): Promise<{ file: string; mesh: RepairedSurface["mesh"] }> => ({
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
    const stem = baseName(file)
      .replace(/\.\w{2,4}(\.gz)?(?=#|$)/, "")
      .replace(/[^\p{L}\p{N}._-]/gu, "_");
    const isTaken = [...outputs.values()].some(
      ({ name }) => name.toLowerCase() === `${stem}_repaired.off`.toLowerCase(),
    );
    const unit = [...specs, ...cortexSpecs(given)].find((spec) => spec.file === file)?.units ?? study.units;
    const content = writeOff({ ...mesh, vertices: mesh.vertices.map((metres) => metres / METRES_PER[unit]) });
    outputs.set(file, { name: `${stem}${isTaken ? `_${outputs.size}` : ""}_repaired.off`, content });
  }
  const copy = await mapPaths(json, async (text) => {
    const target = files.join(study.folder, text);
    const exists =
      (await files.kind(target)) !== "missing" || (await files.kind(target.replace(/#[^#]*$/, ""))) === "file";
    return outputs.get(text)?.name ?? (exists ? options.relocate(target) : text);
  });
  const report = changed.map(describe);
  return {
    report,
    largest: changed.flatMap(({ displacement }) => displacement ?? []).sort((a, b) => b.distance - a.distance)[0],
    files: [...outputs.values(), ...(await drawRepairs(study, all, report, files, task)), studyFile(copy as object)],
  };
}
