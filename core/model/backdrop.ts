import type { Mesh } from "../geometry/mesh.js";
import type { Volume } from "./volume.js";

/** What the maps are drawn on. */
export interface Backdrop {
  readonly mri?: Volume;
  readonly cortex?: Mesh;
}
