import type { ForwardSettings } from "../../forward/options.js";

export interface Input {
  readonly file: string;
  readonly bytes: number;
  readonly sha256: string;
  /** The hash is of the file's first and last 8 MiB only. */
  readonly partial?: true;
}

/** What a result says of how it came about. */
export interface Provenance {
  readonly version: string;
  /** How the head was solved. */
  readonly forward?: ForwardSettings;
  readonly inputs: readonly Input[];
  readonly warnings: readonly string[];
  /** Whether the patient's name may appear. */
  readonly namePatient?: boolean;
}
