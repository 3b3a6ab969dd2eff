import type { Leadfield } from "../core/forward/leadfield.js";
import { completeMethod, type Method } from "../core/forward/options.js";
import { predictRun, type RunStats } from "../core/forward/pipeline.js";
import type { Prediction } from "../core/forward/plan.js";
import type { Model } from "../core/head/model.js";
import type { Task } from "../core/task.js";
import { runOnThreads } from "./engine/engine.js";
import type { ForwardRequest } from "./engine/worker.js";
import { cacheSettings, machineWith } from "./machine.js";
import { packagePath } from "./package.js";

export interface ForwardOptions extends Method {
  /** All cores by default. */
  readonly threads?: number;
  /** Whether to keep and reuse factors and solutions on disk. On by default. */
  readonly cache?: boolean;
}

/** The solver that a run would take, with its time and memory. It refuses what the run would refuse, in a moment. */
export function predictForward(model: Model, options: ForwardOptions): Prediction {
  return predictRun(model, completeMethod(options), machineWith(options.threads));
}

/** The model may be still on its way: the threads start up while it is read and checked. */
export async function forward(
  model: Model | Promise<Model>,
  options: ForwardOptions,
  task: Task,
): Promise<{ leadfield: Leadfield; stats: RunStats }> {
  const request = (async (): Promise<ForwardRequest> => ({
    model: await model,
    method: completeMethod(options),
    machine: machineWith(options.threads),
    cache: options.cache === false ? undefined : cacheSettings(),
  }))();
  request.catch(() => undefined);
  const { threads } = machineWith(options.threads);
  const { gain, stats } = await runOnThreads<{ gain: Float64Array; stats: RunStats }>(
    packagePath("dist", "worker.js"),
    request,
    threads,
    task,
  );
  const { electrodes, sources } = await model;
  return { leadfield: { electrodes, sources, gain }, stats };
}
