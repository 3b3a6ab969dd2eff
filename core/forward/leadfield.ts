import type { Electrode, SourceSpace } from "../head/model.js";

export interface Leadfield {
  readonly electrodes: readonly Pick<Electrode, "name" | "position">[];
  readonly sources: SourceSpace;
  /** Row-major, electrodes × (3 · sources), x, y, z of each source in turn. In V/(A·m), average-referenced. */
  readonly gain: Float64Array;
}
