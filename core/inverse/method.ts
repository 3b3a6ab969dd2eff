// What a way of solving the inverse problem must give. The flags, the app, the report and the 95 % region follow from it.
import type { Rows } from "../math/rows.js";
import type { Task } from "../task.js";
import type { Gain } from "./gain.js";
import type { Peak } from "./peak.js";
import type { Whitener } from "./whitener.js";

/** Scalp maps whose powers add: one for an instant, and a few principal components for a rhythm. In volts. */
export type Topography = Rows;

export interface MapPeak extends Peak {
  /** The source at which the map is greatest, and its value there, in the method's unit. */
  readonly mapPeak: number;
  readonly value: number;
}

/** A method that is ready for one gain and one noise. */
export interface Inverse {
  readonly gain: Gain;
  readonly whitener: Whitener;
  /** For each topography, a value at every source, or at those `chosen`, which are in rising order. */
  maps(topographies: readonly Topography[], task: Task, chosen?: readonly number[]): Promise<Float64Array[]>;
  /** Where a topography's whole map puts its source. */
  peakOf(map: Float64Array, topography: Topography): MapPeak;
}

export interface InverseMethod {
  /** As people read it. */
  readonly title: string;
  /** A sentence for the report's page of methods, with its source. It is printed when this method leads. */
  readonly description: string;
  /** Of its maps' values. */
  readonly unit: string;
  /** Its place in menus, and among the cross-checks. */
  readonly order: number;
  /**
   * When another method leads, it is not run; or its peak is listed; or a distant peak also gives a warning. Only a
   * method that finds a noiseless source where it is may warn.
   */
  readonly crossCheck: "none" | "listed" | "warns";
  /** The method whose peak it shares by construction, so that their agreement confirms nothing. */
  readonly peaksWith?: string;
  /** `snr` is the signal-to-noise ratio that sets the regularisation. */
  prepare(gain: Gain, whitener: Whitener, snr: number, task: Task): Promise<Inverse>;
}
