import type { Model } from "../model/model.js";
import type { Atlas } from "./places/atlas.js";

/** A head with the electrodes of a recording on it. */
export interface Subject {
  /** The study's, for messages. */
  readonly file: string;
  readonly model: Model;
  /** Whether the head is the built-in one, and not the patient's own. */
  readonly isTemplate: boolean;
  readonly electrodeOrigin: "measured" | "template";
  readonly atlas: Atlas;
  /** The standard space that the head's frame is, if any. */
  readonly space?: "MNI";
  /** How its white matter is modelled, in words. */
  readonly whiteMatter?: string;
}
