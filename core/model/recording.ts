import type { Vec3 } from "../geometry/vector.js";
import type { Landmarks } from "./landmarks.js";

export interface Channel {
  /** As the file spells it. */
  readonly name: string;
  /** What the file, its side files or the label say. "other" is ECG, EOG, triggers and the like. */
  readonly kind: "eeg" | "other";
  readonly rateHz: number;
  /** "V" for every voltage, whatever the file stores; otherwise the file's own word. */
  readonly unit: string;
  /** Marked bad in the file or its side files. */
  readonly bad: boolean;
  /** In metres, when the file holds one: about the file's own origin, with x to the right and y to the nose. */
  readonly position?: Vec3;
  /** Its type says that it is inside the skull. */
  readonly implanted?: boolean;
  /** The file says that it is no single electrode's potential. */
  readonly derived?: "bipolar" | "Laplacian";
  /** The common reference that it had by its name, before it was given another name. */
  readonly reference?: string;
}

/** A stretch without gaps. Seconds count from the start of the recording, or from the stimulus in an average. */
export interface Segment {
  readonly start: number;
  readonly duration: number;
}

export interface Mark {
  readonly time: number;
  readonly duration: number;
  readonly label: string;
  /** The channels that it was set on, as in EDF+'s "spike@@T3". */
  readonly channels?: readonly string[];
}

/** Topographies over the channels `names` that earlier cleaning removed from the samples, or that are still to be removed. */
export interface Projector {
  readonly label: string;
  /** Whether the samples have lost these topographies already. The leadfield must lose them in either case. */
  readonly active: boolean;
  readonly names: readonly string[];
  readonly vectors: readonly Float64Array[];
}

/** An open recording. Samples stay in the file until they are asked for. */
export interface Recording {
  readonly path: string;
  readonly format: string;
  readonly channels: readonly Channel[];
  readonly segments: readonly Segment[];
  readonly marks: readonly Mark[];
  /** Present when the file is an evoked response. `conditions` names all that the file holds. */
  readonly evoked?: { readonly condition: string; readonly averaged: number; readonly conditions: readonly string[] };
  /** Only those that touch an EEG channel. The average reference may be among them. */
  readonly projectors?: readonly Projector[];
  /** Where the first sample lies for marks kept in another file: seconds since 1970, and the amplifier's own count. */
  readonly origin?: { readonly clock?: number; readonly sample?: number };
  /** In the frame of the channels' positions. */
  readonly fiducials?: Partial<Landmarks>;
  /** The side file that holds the electrodes' true positions, as in BIDS. It outranks the channels' own. */
  readonly electrodeFile?: string;
  /** The patient field of the header. It stays out of every output unless the user asks for it. */
  readonly patient?: string;
  /**
   * Samples `first` to `first + count - 1`, counted from the start of the segment, of channels that share one rate.
   * One array for each channel asked for, in the channel's unit.
   */
  read(window: { segment: number; first: number; count: number; channels: readonly number[] }): Promise<Float64Array[]>;
}

/** The covariance of single trials, in V². */
export interface Covariance {
  readonly names: readonly string[];
  /** Row-major, square. */
  readonly matrix: Float64Array;
  readonly bad: readonly string[];
  readonly projectors?: readonly Projector[];
}
