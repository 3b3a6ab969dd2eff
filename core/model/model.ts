import type { Affine } from "../geometry/affine.js";
import type { Head } from "./head.js";
import type { Electrode } from "./sensor.js";
import type { PlacedSources } from "./sources.js";

/** All that a leadfield depends on, checked, in SI and in one frame. */
export interface Model {
  readonly head: Head;
  readonly electrodes: readonly Electrode[];
  readonly sources: PlacedSources;
  /** From the head's frame to the one that MNE gives the electrodes, where their file tells. Only exports use it. */
  readonly toNeuromag?: Affine;
}
