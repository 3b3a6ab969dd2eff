import type { Affine } from "../geometry/affine.js";
import type { Head } from "./head.js";
import type { Electrode, Sensor } from "./sensor.js";
import type { PlacedSources } from "./sources.js";

/** All that a leadfield depends on, checked, in SI and in one frame. */
export interface Model {
  readonly head: Head;
  readonly electrodes: readonly Electrode[];
  readonly sources: PlacedSources;
  /** From the head's frame to the one that MNE gives the electrodes, where their file tells. Only exports use it. */
  readonly toNeuromag?: Affine;
}

/** The rows of a model's leadfield. */
export function sensorsOf({ electrodes }: Model): readonly Sensor[] {
  return electrodes;
}
