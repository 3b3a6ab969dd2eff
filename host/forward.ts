import type { Prediction } from "../core/forward/bem/solve/plan.js";
import type { RunStats } from "../core/forward/bem/solve/run.js";
import { completeSettings, type ForwardSettings } from "../core/forward/options.js";
import { FORWARD_METHODS, type ComputedGain, type ForwardMethodName, type StatsOf } from "../core/forward/pipeline.js";
import type { Leadfield } from "../core/model/leadfield.js";
import type { Model } from "../core/model/model.js";
import type { Task } from "../core/task.js";
import { runOnThreads } from "./engine/engine.js";
import type { ForwardRequest } from "./engine/worker.js";
import { cacheSettings, machineWith } from "./machine.js";
import { packagePath } from "./package.js";

export interface ForwardOptions extends ForwardSettings {
  /** All cores by default. */
  readonly threads?: number;
  /** Whether to keep and reuse factors and solutions on disk. On by default. */
  readonly cache?: boolean;
}

/** The solver that a run would take, with its time and memory. It refuses what the run would refuse, in a moment. */
export function predictForward(model: Model, options: ForwardOptions): Prediction {
  return FORWARD_METHODS.bem.predict(model, completeSettings(options), machineWith(options.threads));
}

export interface Solved<Stats = RunStats> {
  readonly leadfield: Leadfield;
  readonly stats: Stats;
}

/**
 * Models that differ only along one line of conductivities share their integrals and their solutions.
 * They may be still on their way: the threads start up while they are read and checked.
 */
export async function forwardBy<Name extends ForwardMethodName>(
  method: Name,
  models: readonly Model[] | Promise<readonly Model[]>,
  options: ForwardOptions,
  task: Task,
): Promise<Solved<StatsOf<Name>>[]> {
  const request = Promise.resolve(models).then((ready): ForwardRequest => ({
    method,
    models: ready,
    settings: completeSettings(options),
    machine: machineWith(options.threads),
    cache: options.cache === false ? undefined : cacheSettings(),
  }));
  // If the threads cannot even start, that is the error to report, and this one has no listener.
  request.catch(() => undefined);
  const results = await runOnThreads<ComputedGain<StatsOf<Name>>[]>(
    packagePath("dist", "worker.js"),
    request,
    machineWith(options.threads).threads,
    task,
  );
  return (await models).map(({ electrodes, sources }, k) => ({
    leadfield: { electrodes, sources, gain: new Float64Array(results[k].gain) },
    stats: results[k].stats,
  }));
}

/** By boundary elements, which take any head. */
export async function forward(model: Model | Promise<Model>, options: ForwardOptions, task: Task): Promise<Solved> {
  return (await forwardBy("bem", Promise.all([model]), options, task))[0];
}
