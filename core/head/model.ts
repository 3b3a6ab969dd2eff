import type { Affine } from "../geometry/affine.js";
import type { Vec3 } from "../geometry/vector.js";
import type { Head } from "./head.js";

/** Where an electrode picks up the potential. */
export type Contact =
  /** On a head triangle, with the barycentric weights of its three corners. */
  | { readonly kind: "surface"; readonly triangle: number; readonly weights: Vec3 }
  /** At its position, inside a conducting tissue. */
  | { readonly kind: "volume"; readonly tissue: number };

export interface Electrode {
  readonly name: string;
  /** In metres, after projection. */
  readonly position: Vec3;
  /** How far projection moved it, in metres. */
  readonly displacement: number;
  readonly implanted: boolean;
  readonly contact: Contact;
}

export interface SourceSpace {
  /** x, y, z of each source, in metres. */
  readonly positions: Float64Array;
  /** Unit vectors, for fixed orientations, when the sources are a cortex or their table has them. */
  readonly normals?: Float64Array;
  /** When the sources are the vertices of a cortex mesh. */
  readonly triangles?: Uint32Array;
  /** In metres, when the sources are a grid. */
  readonly spacing?: number;
}

export interface PlacedSources extends SourceSpace {
  /** For each source, the index of the conducting tissue that holds it. */
  readonly tissues: Int32Array;
  /** For each source, the distance to the nearest surface, in metres. */
  readonly clearances: Float64Array;
  /** For each source, an estimate of the relative error that the mesh leaves in its leadfield. */
  readonly expectedErrors: Float64Array;
}

/** All that a leadfield depends on, checked, in SI and in one frame. */
export interface Model {
  readonly head: Head;
  readonly electrodes: readonly Electrode[];
  readonly sources: PlacedSources;
  /** From the head's frame to the one that MNE gives the electrodes, where their file tells. Only exports use it. */
  readonly toNeuromag?: Affine;
}
