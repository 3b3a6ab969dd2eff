import { norm, pointAt, scale } from "../../geometry/vector.js";
import type { LengthUnit } from "../../units.js";
import type { MeshFile } from "../meshes/index.js";

/** In the file's own numbers. */
export interface SourceFile {
  readonly positions: Float64Array;
  /** Unit vectors. */
  readonly normals?: Float64Array;
  readonly triangles?: Uint32Array;
  readonly unit?: LengthUnit;
  readonly frame?: string;
  readonly toScanner?: MeshFile["toScanner"];
}

/** Scales each vector to length 1, in place. Gives the index of the first that has no length, or -1. */
export function normalizeAll(vectors: Float64Array): number {
  for (let i = 0; i < vectors.length / 3; i++) {
    const vector = pointAt(vectors, i);
    if (!(norm(vector) > 0)) return i;
    vectors.set(scale(vector, 1 / norm(vector)), 3 * i);
  }
  return -1;
}
