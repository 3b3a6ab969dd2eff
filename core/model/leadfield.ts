import type { Task } from "../task.js";
import type { Model } from "./model.js";
import type { Electrode } from "./sensor.js";
import type { SourceSpace } from "./sources.js";

export interface Leadfield {
  readonly electrodes: readonly Pick<Electrode, "name" | "position">[];
  readonly sources: SourceSpace;
  /** Row-major, electrodes × (3 · sources), x, y, z of each source in turn. In V/(A·m), average-referenced. */
  readonly gain: Float64Array;
}

/** How `core` asks the host, which has the threads and the cache, for a leadfield. */
export type Solve = (model: Model, task: Task) => Promise<Leadfield>;
