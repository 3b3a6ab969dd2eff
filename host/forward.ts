import { availableParallelism } from "node:os";
import type { Leadfield } from "../core/forward/leadfield.js";
import { completeMethod, type Method } from "../core/forward/options.js";
import type { RunStats } from "../core/forward/pipeline.js";
import type { Model } from "../core/head/model.js";
import type { Task } from "../core/task.js";
import { runOnThreads } from "./engine/engine.js";
import type { ForwardRequest } from "./engine/worker.js";
import { packagePath } from "./package.js";

export interface ForwardOptions extends Method {
  /** All cores by default. */
  readonly threads?: number;
  /** Whether to keep and reuse factors and solutions on disk. On by default. */
  readonly cache?: boolean;
}

export async function forward(
  model: Model,
  options: ForwardOptions,
  task: Task,
): Promise<{ leadfield: Leadfield; stats: RunStats }> {
  const request: ForwardRequest = { model, method: completeMethod(options) };
  const threads = options.threads ?? availableParallelism();
  const { gain, stats } = await runOnThreads<{ gain: Float64Array; stats: RunStats }>(
    packagePath("dist", "worker.js"),
    request,
    threads,
    task,
  );
  return { leadfield: { electrodes: model.electrodes, sources: model.sources, gain }, stats };
}
