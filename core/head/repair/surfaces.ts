import { advise, by } from "../../advice.js";
import { InputError } from "../../errors.js";
import { extent, meanPoint } from "../../geometry/bounds.js";
import { crossingPairs } from "../../geometry/crossings.js";
import { meshEdges } from "../../geometry/edges.js";
import { centroid, signedVolume, triangleCount, vertexCount, type Mesh } from "../../geometry/mesh.js";
import { resampleMesh, type Resampling } from "../../geometry/remesh/resample.js";
import { closeSurface, WELDING } from "../../geometry/repair/close.js";
import { largestMove, surfaceGap, type Displacement } from "../../geometry/repair/displacement.js";
import { withoutDuplicates } from "../../geometry/repair/faces.js";
import { withoutSmallHandles } from "../../geometry/repair/handles.js";
import { separate, untangle, type Nesting } from "../../geometry/repair/separate.js";
import { TriangleTree } from "../../geometry/triangle-tree.js";
import { pointAt, pointsOf, type Vec3 } from "../../geometry/vector.js";
import { joinMeshes, weld } from "../../geometry/weld.js";
import { thinned } from "../../math/sampling.js";
import { checkpoint, type Task } from "../../task.js";
import { inMm, placeInMm } from "../../units.js";
import { counted } from "../../words.js";
import { LARGEST_REPAIR } from "../limits.js";

/** In metres. */
export interface NamedMesh {
  readonly file: string;
  readonly mesh: Mesh;
}

export interface RepairedSurface extends NamedMesh {
  readonly before: Mesh;
  /** A phrase for each thing that was done. With none, the original file still serves. */
  readonly changes: string[];
  /** An open patch that meets others, which is never moved. */
  readonly isPatch: boolean;
  displacement?: Displacement;
}

/** As a share of the head's size: 0.5 mm in an adult. */
export const REPAIR_GAP = 0.0025;

/** Whether most of a mesh's rim lies on other surfaces, as at a junction. The rim of a hole does not. */
function isPatch(given: Mesh, others: readonly Mesh[], tolerance: number): boolean {
  const mesh = withoutDuplicates(weld(given, tolerance));
  const { ends, start } = meshEdges(mesh);
  const rim = ends.filter((_, end) => start[(end >> 1) + 1] - start[end >> 1] === 1);
  if (rim.length === 0 || others.length === 0) return false;
  const tree = new TriangleTree(joinMeshes(others));
  return rim.filter((v) => tree.distance(...pointAt(mesh.vertices, v)) <= tolerance).length > rim.length / 2;
}

/** The smallest of the closed surfaces that holds most of a mesh. */
export function holderOf<Surface extends NamedMesh>(held: Mesh, surfaces: readonly Surface[]): Surface | undefined {
  const points = thinned(pointsOf(held.vertices), 300);
  return surfaces
    .toSorted((a, b) => signedVolume(a.mesh) - signedVolume(b.mesh))
    .find(({ mesh }) => {
      const tree = new TriangleTree(mesh);
      return points.filter((point) => tree.contains(point)).length > points.length / 2;
    });
}

/** A place where two closed surfaces cross or touch, if they do. */
function contact(inner: Mesh, outer: Mesh, tolerance: number): Vec3 | undefined {
  const both = joinMeshes([inner, outer]);
  const count = triangleCount(inner);
  const crossing = crossingPairs(new TriangleTree(both)).find(([a, b]) => a < count && b >= count);
  if (crossing) return centroid(both, crossing[0]);
  const tree = new TriangleTree(outer);
  for (let v = 0; v < vertexCount(inner); v++) {
    const point = pointAt(inner.vertices, v);
    if (tree.distance(...point, tolerance) < tolerance) return point;
  }
  return undefined;
}

function beyondRepair(file: string, cause: string, position: Vec3): InputError {
  const remedy = advise`Check that the surfaces share a frame and a unit, or make them again from the MRI${by("mesh")}.`;
  return new InputError({ file, cause, ...remedy, position });
}

function untangleSurface({ file, mesh, changes }: RepairedSurface): void {
  if (crossingPairs(new TriangleTree(mesh), 1).length === 0) return;
  const place = untangle(mesh);
  if (place)
    throw beyondRepair(file, `The surface crosses itself at ${placeInMm(place)}, too much to smooth out.`, place);
  changes.push("smoothed where it crossed itself");
}

/**
 * Parts the neighbours that cross, nested or side by side, and then those that this brings into contact. Sound pairs
 * are left as they are.
 */
function partNeighbours(closed: readonly RepairedSurface[], size: number): void {
  const holders = closed.map(({ mesh: held }) =>
    holderOf(
      held,
      closed.filter(({ mesh }) => signedVolume(mesh) > signedVolume(held)),
    ),
  );
  let waiting = closed.flatMap((inner, i) => {
    const holder = holders[i];
    if (!holder) return [];
    const beside = closed.filter((_, other) => other > i && holders[other] === holder);
    return [holder, ...beside].map((outer) => ({ inner, outer, isBeside: outer !== holder }));
  });
  const nestings: (Nesting & { files: string[] })[] = [];
  for (let before = -1; nestings.length > before;) {
    before = nestings.length;
    waiting = waiting.filter(({ inner, outer, isBeside }) => {
      const place = contact(inner.mesh, outer.mesh, 2 * WELDING * size);
      if (!place) return true;
      inner.changes.push(`parted from ${outer.file}`);
      outer.changes.push(`parted from ${inner.file}`);
      const files = [inner.file, outer.file];
      nestings.push({ inner: inner.mesh, outer: outer.mesh, gap: REPAIR_GAP * size, outerShare: 0.5, isBeside, files });
      return false;
    });
    const stuck = separate(nestings);
    const [file, other] = nestings.find((nesting) => nesting === stuck)?.files ?? [];
    if (stuck) throw beyondRepair(file, `It could not be parted from ${other}.`, meanPoint(stuck.inner.vertices));
    if (nestings.length > before) closed.forEach(untangleSurface);
  }
}

/** Refuses a move so large that the result would be our invention. */
export function checkMove(file: string, { distance, position }: Displacement, size: number): void {
  if (distance <= LARGEST_REPAIR * size) return;
  const cause = `A repair would move it by ${inMm(distance)} at ${placeInMm(position)}, past the limit of ${inMm(LARGEST_REPAIR * size)}.`;
  throw beyondRepair(file, cause, position);
}

type Target = Pick<Resampling, "vertices" | "finish">;

function repairPatch({ file, mesh: before }: NamedMesh, size: number, resampling?: Target): RepairedSurface {
  if (resampling) {
    const cause = "This patch meets others along its rim, which resampling would not keep.";
    throw new InputError({ file, cause, ...advise`Ask for no number of vertices${by("meshVertices")}.` });
  }
  const mesh = withoutDuplicates(weld(before, WELDING * size));
  const removed = triangleCount(before) - triangleCount(mesh);
  const changes = removed > 0 ? [`removed ${counted(removed, "duplicate face")}`] : [];
  return { file, mesh, before, isPatch: true, changes };
}

/** A surface on its way: `closed`, and then `unmoved`, with its final triangles but not yet parted from others. */
interface Stages {
  readonly surface: RepairedSurface;
  readonly closed: Mesh;
  readonly unmoved: Mesh;
}

async function remake(given: NamedMesh, size: number, resampling: Target | undefined, task: Task): Promise<Stages> {
  const { file, mesh: before } = given;
  const { mesh: closed, mended: changes } = closeSurface(before, file);
  const { mesh: plain, removed } = withoutSmallHandles(closed, LARGEST_REPAIR * size, file);
  if (removed > 0) changes.push(`removed ${counted(removed, "handle")}`);
  let unmoved = removed > 0 ? plain : closed;
  if (resampling) {
    unmoved = await resampleMesh(plain, { ...resampling, stage: `Resampling ${file}` }, task);
    changes.push(`resampled from ${vertexCount(closed)} to ${counted(vertexCount(unmoved), "vertex", "vertices")}`);
  }
  const mesh = { ...unmoved, vertices: unmoved.vertices.slice() };
  return { surface: { file, mesh, before, isPatch: false, changes }, closed, unmoved };
}

/** Closes, resamples if asked, and parts a head's surfaces. The given meshes are not changed. */
export async function repairSurfaces(
  given: readonly NamedMesh[],
  resampling: Target | undefined,
  task: Task,
): Promise<RepairedSurface[]> {
  const size = Math.max(...given.map(({ mesh }) => extent(mesh.vertices)));
  const surfaces: RepairedSurface[] = [];
  const remade: Stages[] = [];
  for (const [i, named] of given.entries()) {
    await checkpoint(task, "Closing the surfaces", i / given.length);
    const others = given.filter((other) => other !== named).map(({ mesh }) => mesh);
    const stages = isPatch(named.mesh, others, WELDING * size)
      ? undefined
      : await remake(named, size, resampling, task);
    surfaces.push(stages?.surface ?? repairPatch(named, size, resampling));
    if (stages) remade.push(stages);
  }
  await checkpoint(task, "Parting the surfaces", 0);
  const movable = remade.map(({ surface }) => surface);
  movable.forEach(untangleSurface);
  partNeighbours(movable, size);
  for (const { surface, closed, unmoved } of remade) {
    const move = largestMove(unmoved, surface.mesh);
    checkMove(surface.file, move, size);
    if (surface.changes.length > 0) surface.displacement = unmoved === closed ? move : surfaceGap(closed, surface.mesh);
  }
  return surfaces;
}
