import type { Mesh } from "../geometry/mesh.js";
import type { Conductivity } from "./conductivity.js";

export interface Tissue {
  readonly name: string;
  readonly conductivity: Conductivity;
}

/** The index in `Head.tissues` of the air around the head. Enclosed air is a tissue of its own. */
export const OUTSIDE = 0;

/** A closed surface or an open patch between two tissues. Its normals point from `inside` to `outside`. */
export interface Surface {
  /** The file or feature that it came from, for messages. */
  readonly name: string;
  readonly inside: number;
  readonly outside: number;
  /** Into `Head.vertices`. */
  readonly triangles: Uint32Array;
}

/** A wire that adds conductance along its axis to the tissue around it. It is closed if its ends coincide. */
export interface Fiber {
  readonly points: Float64Array;
  /** For each segment: its radius, (σ along − σ around) · area in S·m, which is positive, and the tissue around it. */
  readonly radii: Float64Array;
  readonly conductances: Float64Array;
  readonly tissues: Int32Array;
}

/** A volume conductor, in metres. The boundary of every tissue is closed, and no two surfaces cross. */
export interface Head {
  readonly tissues: readonly Tissue[];
  /** Shared by all surfaces, so patches that meet have the same vertex numbers along their junction. */
  readonly vertices: Float64Array;
  readonly surfaces: readonly Surface[];
  readonly fibers?: readonly Fiber[];
}

export function conducts(tissue: Tissue): boolean {
  return tissue.conductivity.kind !== "insulator";
}

/** All of a head's triangles, surface after surface. A "head triangle" is an index into this mesh. */
export interface HeadMesh extends Mesh {
  /** For each triangle, its index in `Head.surfaces`. */
  readonly surfaceOf: Int32Array;
}

export function headMesh(head: Head): HeadMesh {
  const triangles = new Uint32Array(head.surfaces.reduce((sum, surface) => sum + surface.triangles.length, 0));
  const surfaceOf = new Int32Array(triangles.length / 3);
  let at = 0;
  head.surfaces.forEach((surface, index) => {
    triangles.set(surface.triangles, at);
    surfaceOf.fill(index, at / 3, (at += surface.triangles.length) / 3);
  });
  return { vertices: head.vertices, triangles, surfaceOf };
}
