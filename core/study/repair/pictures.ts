// What is wrong with a study's head, and what a repair did to it, on slices of its MRI.
import { drawContours } from "../../anatomy/picture/contours.js";
import { AXIS_SIDES, overviewSlices, slicesThrough, type Slice } from "../../anatomy/picture/slices.js";
import type { Problem } from "../../errors.js";
import { baseName, type Files } from "../../formats/files.js";
import { readVolume } from "../../formats/volumes/index.js";
import { extent } from "../../geometry/bounds.js";
import type { Mesh } from "../../geometry/mesh.js";
import { pointAt, type Vec3 } from "../../geometry/vector.js";
import { declaration } from "../../head/build.js";
import { checkNumbers } from "../../head/checks/sizes.js";
import type { RepairedSurface } from "../../head/repair/surfaces.js";
import { roleOfName, tissuesAroundBrain } from "../../head/roles.js";
import type { Model } from "../../model/model.js";
import type { Volume } from "../../model/volume.js";
import { quietTask, type Task } from "../../task.js";
import { counted } from "../../words.js";
import { loadGeometry } from "../load/geometry.js";
import type { Study } from "../read.js";

const MOST_CLOSE_UPS = 3;
/** A head merged from tetrahedra may have thousands. */
const MOST_SURFACES = 12;
/** As a share of the head's size. */
const CLOSE_UP_WIDTH = 0.3;

async function mriOf({ anatomy }: Study, files: Files, task: Task): Promise<Volume | undefined> {
  return anatomy.mri === undefined ? undefined : readVolume(files, anatomy.mri, task);
}

function closeUps(places: readonly Vec3[], surfaces: readonly { mesh: Mesh }[]): Slice[] {
  const width = CLOSE_UP_WIDTH * Math.max(...surfaces.map(({ mesh }) => extent(mesh.vertices)));
  return places.slice(0, MOST_CLOSE_UPS).flatMap((place) => slicesThrough(place, width, AXIS_SIDES));
}

/** The sources in CSF, skull or scalp, the deepest first. */
function straySources({ head, sources }: Partial<Model>): Vec3[] {
  if (!head || !sources) return [];
  const around = tissuesAroundBrain(head);
  return [...sources.tissues.keys()]
    .filter((source) => around.includes(sources.tissues[source]))
    .sort((a, b) => sources.clearances[b] - sources.clearances[a])
    .map((source) => pointAt(sources.positions, source));
}

/** The whole head, after close-ups of its problems and of sources outside the brain. Undefined if nothing can be drawn. */
export async function drawExamination(
  study: Study,
  examined: Partial<Model> & { readonly problems: readonly Problem[] },
  files: Files,
  task: Task,
): Promise<string | undefined> {
  const { head, problems } = examined;
  const given = head
    ? declaration(head)
    : await loadGeometry(study.template ?? study, files, quietTask).catch(() => undefined);
  if (!given || given.surfaces.length === 0 || checkNumbers(given.surfaces).length > 0) return undefined;
  const surfaces = given.surfaces
    .toSorted((a, b) => extent(b.mesh.vertices) - extent(a.mesh.vertices))
    .slice(0, MOST_SURFACES);
  const [scalp] = surfaces;
  const brain = surfaces.find(({ inside }) => roleOfName(inside) === "brain") ?? scalp;
  const dots = straySources(examined);
  const marks = [...problems.flatMap(({ position }) => (position ? [position] : [])), ...dots.slice(0, 1)];
  return drawContours({
    title: baseName(study.path),
    mri: await mriOf(study, files, task),
    contours: surfaces.map(({ name, mesh }) => ({ name: baseName(name), mesh })),
    slices: [...closeUps(marks, surfaces), ...overviewSlices(brain.mesh, scalp.mesh, AXIS_SIDES)],
    marks,
    dots,
    warnings: problems.map(({ file, cause }) => `${baseName(file)}: ${cause}`),
    notes: dots.length > 0 ? [`Red: ${counted(dots.length, "source")} outside the brain. The deepest is ringed.`] : [],
  });
}

/** The largest displacements, before and after. Undefined if nothing moved. */
export async function drawRepairs(
  study: Study,
  surfaces: readonly RepairedSurface[],
  notes: readonly string[],
  files: Files,
  task: Task,
): Promise<string | undefined> {
  const marks = surfaces
    .flatMap(({ displacement }) => (displacement?.distance ? displacement : []))
    .sort((a, b) => b.distance - a.distance)
    .map((move) => move.position);
  if (marks.length === 0) return undefined;
  return drawContours({
    title: `${baseName(study.path)}: the largest displacements. The dashed lines are the surfaces as they were.`,
    mri: await mriOf(study, files, task),
    contours: surfaces.map(({ file, mesh, before }) => ({ name: baseName(file), mesh, before })),
    slices: closeUps(marks, surfaces),
    marks,
    notes,
    warnings: [],
  });
}
