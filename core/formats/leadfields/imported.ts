import { InputError } from "../../errors.js";

/** A leadfield from a file, in SI. Not every format has names and positions. */
export interface ImportedLeadfield {
  readonly format: string;
  /** In words. */
  readonly frame: string;
  readonly electrodeCount: number;
  /** Laid out as `Leadfield.gain`, and average-referenced like it. */
  readonly gain: Float64Array;
  readonly names?: readonly string[];
  /** x, y, z of each in turn. */
  readonly electrodePositions?: Float64Array;
  readonly sourcePositions?: Float64Array;
}

export const UNSTATED_FRAME = "not stated";

export function unusableLeadfield(file: string, cause: string): InputError {
  return new InputError({
    file,
    cause,
    remedy: "Give an EEG leadfield with three free orientations, along x, y and z, for each source.",
  });
}
