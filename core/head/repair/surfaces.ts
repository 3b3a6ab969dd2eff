import { InputError } from "../../errors.js";
import { extent, meanPoint } from "../../geometry/bounds.js";
import { crossingPairs } from "../../geometry/crossings.js";
import { meshEdges } from "../../geometry/edges.js";
import { centroid, signedVolume, triangleCount, vertexCount, type Mesh } from "../../geometry/mesh.js";
import { resampleMesh, type Resampling } from "../../geometry/remesh/resample.js";
import { closeSurface, WELDING } from "../../geometry/repair/close.js";
import { largestMove, surfaceGap, type Displacement } from "../../geometry/repair/displacement.js";
import { withoutDuplicates } from "../../geometry/repair/faces.js";
import { separate, untangle, type Nesting } from "../../geometry/repair/separate.js";
import { TriangleTree } from "../../geometry/triangle-tree.js";
import { pointAt, type Vec3 } from "../../geometry/vector.js";
import { joinMeshes, weld } from "../../geometry/weld.js";
import { counted } from "../../words.js";
import { checkpoint, type Task } from "../../task.js";
import { inMm, placeInMm } from "../../units.js";
import { thinned } from "../../math/sampling.js";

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

// As shares of the head's size: 0.5 mm and 10 mm in an adult.
export const REPAIR_GAP = 0.0025;
const LARGEST_REPAIR = 0.05;

export function samplePoints(mesh: Mesh): Vec3[] {
  return thinned([...Array(vertexCount(mesh)).keys()], 300).map((v) => pointAt(mesh.vertices, v));
}

/** Whether most of a mesh's rim lies on other surfaces, as at a junction. The rim of a hole does not. */
function isPatch(given: Mesh, others: readonly Mesh[], tolerance: number): boolean {
  const mesh = withoutDuplicates(weld(given, tolerance));
  const { ends, start } = meshEdges(mesh);
  const rim = ends.filter((_, end) => start[(end >> 1) + 1] - start[end >> 1] === 1);
  if (rim.length === 0 || others.length === 0) return false;
  const tree = new TriangleTree(joinMeshes(others));
  return rim.filter((v) => tree.distance(...pointAt(mesh.vertices, v)) <= tolerance).length > rim.length / 2;
}

/** The smallest of the closed surfaces that holds most of the points. */
export function holderOf<Surface extends NamedMesh>(points: Vec3[], surfaces: readonly Surface[]): Surface | undefined {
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
  const remedy = "Check that the surfaces share a frame and a unit, or make them again with `headfield mesh`.";
  return new InputError({ file, cause, remedy, position });
}

function untangleSurface({ file, mesh, changes }: RepairedSurface): void {
  if (crossingPairs(new TriangleTree(mesh), 1).length === 0) return;
  const place = untangle(mesh);
  if (place)
    throw beyondRepair(file, `The surface crosses itself at ${placeInMm(place)}, too much to smooth out.`, place);
  changes.push("smoothed where it crossed itself");
}

/** Parts the neighbours that cross, and then those that this brings into contact. Sound pairs are left as they are. */
function partNeighbours(closed: readonly RepairedSurface[], size: number): void {
  let waiting = closed.flatMap((inner) => {
    const larger = closed.filter(({ mesh }) => signedVolume(mesh) > signedVolume(inner.mesh));
    const outer = holderOf(samplePoints(inner.mesh), larger);
    return outer ? [{ inner, outer }] : [];
  });
  const nestings: (Nesting & { files: string[] })[] = [];
  for (let before = -1; nestings.length > before;) {
    before = nestings.length;
    waiting = waiting.filter(({ inner, outer }) => {
      const place = contact(inner.mesh, outer.mesh, 2 * WELDING * size);
      if (!place) return true;
      inner.changes.push(`parted from ${outer.file}`);
      outer.changes.push(`parted from ${inner.file}`);
      const files = [inner.file, outer.file];
      nestings.push({ inner: inner.mesh, outer: outer.mesh, gap: REPAIR_GAP * size, outerShare: 0.5, files });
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

/** Closes, resamples if asked, and parts a head's surfaces. The given meshes are not changed. */
export async function repairSurfaces(
  given: readonly NamedMesh[],
  resampling: Pick<Resampling, "vertices" | "finish"> | undefined,
  task: Task,
): Promise<RepairedSurface[]> {
  const size = Math.max(...given.map(({ mesh }) => extent(mesh.vertices)));
  const surfaces: RepairedSurface[] = [];
  const bases: Mesh[] = [];
  const starts: Mesh[] = [];
  for (const [i, { file, mesh: before }] of given.entries()) {
    await checkpoint(task, "Closing the surfaces", i / given.length);
    const others = given.filter((_, j) => j !== i).map(({ mesh }) => mesh);
    if (isPatch(before, others, WELDING * size)) {
      if (resampling) {
        const cause = "This patch meets others along its rim, which resampling would not keep.";
        throw new InputError({ file, cause, remedy: "Leave out --vertices." });
      }
      const mesh = withoutDuplicates(weld(before, WELDING * size));
      const removed = triangleCount(before) - triangleCount(mesh);
      surfaces.push({
        file,
        mesh,
        before,
        isPatch: true,
        changes: removed ? [`removed ${counted(removed, "duplicate face")}`] : [],
      });
      continue;
    }
    const { mesh: base, mended } = closeSurface(before, file);
    const start = resampling ? await resampleMesh(base, { ...resampling, stage: `Resampling ${file}` }, task) : base;
    if (resampling)
      mended.push(`resampled from ${vertexCount(base)} to ${counted(vertexCount(start), "vertex", "vertices")}`);
    bases.push(base);
    starts.push(start);
    surfaces.push({
      file,
      mesh: { ...start, vertices: start.vertices.slice() },
      before,
      isPatch: false,
      changes: mended,
    });
  }
  await checkpoint(task, "Parting the surfaces", 0);
  const closed = surfaces.filter((surface) => !surface.isPatch);
  closed.forEach(untangleSurface);
  partNeighbours(closed, size);
  closed.forEach((surface, i) => {
    const move = largestMove(starts[i], surface.mesh);
    checkMove(surface.file, move, size);
    if (surface.changes.length > 0) surface.displacement = resampling ? surfaceGap(bases[i], surface.mesh) : move;
  });
  return surfaces;
}
