// What a way of solving the forward problem must give. `pipeline.ts` does all the rest.
import type { Model } from "../model/model.js";
import type { PlacedSources } from "../model/sources.js";
import type { Progress } from "../parallel/team.js";
import type { Routines, Thread } from "../parallel/thread.js";
import type { ForwardSettings } from "./options.js";
import type { Stages } from "./stages.js";

export interface Machine {
  readonly threads: number;
  /** What the run may use. */
  readonly memoryBytes: number;
  /** The computer has more memory than the desktop app can use. */
  readonly isCappedByElectron?: boolean;
}

/** Keeps plain data under a key that is plain data too. It may forget anything at any time, and never fails. */
export interface Store {
  get(key: unknown): unknown;
  put(key: unknown, value: unknown): void;
}

export interface Cost {
  readonly seconds: number;
  readonly bytes: number;
}

/** What a method has to work with, for one model. */
export interface ForwardContext {
  readonly thread: Thread;
  readonly settings: Required<ForwardSettings>;
  readonly machine: Machine;
  readonly stages: Stages;
  readonly store?: Store;
}

/** The potential that a unit current through each sensor makes in the head: its lead field, by reciprocity. */
export interface Fields {
  /** How they were found, for the run's statistics. */
  readonly stats: object;
  /** Laid out as `Leadfield.gain`, but against any reference that the sensors of one type share. */
  gradientAt(sources: PlacedSources, progress?: Progress): Float64Array;
}

/** A series of models that share work. */
export interface Sweep {
  /** The indices of the models, in the order in which they are to be solved. */
  readonly order: readonly number[];
  solve(index: number, context: ForwardContext): Fields;
}

export interface ForwardMethod {
  /** All that it asks other threads to run. */
  readonly routines: Routines;
  /** Quick, and needs no kernels. It refuses, with an `InputError`, all that `solve` would refuse at the start. */
  predict(model: Model, settings: Required<ForwardSettings>, machine: Machine): Cost;
  solve(model: Model, context: ForwardContext): Fields;
  /** Undefined if these models have nothing to share. */
  sweep?(models: readonly Model[]): Sweep | undefined;
}
