import { meshEdges, type Edges } from "../../geometry/edges.js";
import type { Mesh } from "../../geometry/mesh.js";
import { joinMeshes, weld, withoutUnusedVertices } from "../../geometry/weld.js";
import type { HeadMesh } from "../../model/head.js";
import type { Task } from "../../task.js";
import { counted } from "../../words.js";

/** A surface as a study gives it: in metres, wound in any way, between two tissues that are known by name. */
export interface DeclaredSurface {
  /** The file or feature that it came from, for messages. */
  readonly name: string;
  readonly mesh: Mesh;
  readonly inside: string;
  readonly outside: string;
  /** `inside` and `outside` only name the two tissues, in either order. */
  readonly unordered?: boolean;
}

/** A head's surfaces welded into one mesh, but not yet checked or oriented. */
export interface HeadDraft {
  readonly surfaces: readonly DeclaredSurface[];
  readonly mesh: HeadMesh;
  readonly edges: Edges;
}

export function draftHead(surfaces: readonly DeclaredSurface[], tolerance: number, task: Task): HeadDraft {
  const welded = weld(joinMeshes(surfaces.map(({ mesh }) => mesh)), tolerance);
  const triangles = new Uint32Array(welded.triangles.length);
  const surfaceOf = new Int32Array(triangles.length / 3);
  let [at, kept] = [0, 0];
  surfaces.forEach(({ name, mesh }, surface) => {
    let collapsed = 0;
    for (const end = at + mesh.triangles.length; at < end; at += 3) {
      const all = welded.triangles;
      if (all[at] === all[at + 1] || all[at + 1] === all[at + 2] || all[at + 2] === all[at]) {
        collapsed++;
        continue;
      }
      for (let k = 0; k < 3; k++) triangles[3 * kept + k] = all[at + k];
      surfaceOf[kept++] = surface;
    }
    if (collapsed > 0) task.note(`${name}: left out ${counted(collapsed, "triangle")} with two corners in one place.`);
  });
  const mesh = {
    ...withoutUnusedVertices({ vertices: welded.vertices, triangles: triangles.subarray(0, 3 * kept) }),
    surfaceOf: surfaceOf.subarray(0, kept),
  };
  return { surfaces, mesh, edges: meshEdges(mesh) };
}

/** One surface's triangles, on all of the head's vertices. */
export function draftSurface({ mesh }: HeadDraft, surface: number): Mesh {
  const [first, last] = [mesh.surfaceOf.indexOf(surface), mesh.surfaceOf.lastIndexOf(surface)];
  return { vertices: mesh.vertices, triangles: mesh.triangles.subarray(3 * Math.max(0, first), 3 * last + 3) };
}

/** For each surface, whether it is closed without the help of the others. */
export function closedSurfaces({ surfaces, mesh, edges }: HeadDraft): boolean[] {
  const closed = surfaces.map(() => true);
  const surfaceAt = (slot: number): number => mesh.surfaceOf[Math.floor(edges.sides[slot] / 3)];
  for (let edge = 0; edge < edges.count; edge++) {
    // An edge's sides ascend, so those of one surface follow each other and pair off.
    for (let slot = edges.start[edge]; slot < edges.start[edge + 1]; slot++) {
      if (slot + 1 < edges.start[edge + 1] && surfaceAt(slot) === surfaceAt(slot + 1)) slot++;
      else closed[surfaceAt(slot)] = false;
    }
  }
  return closed;
}
