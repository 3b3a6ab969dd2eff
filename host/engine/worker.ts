// The entry of the engine's threads, bundled as dist/worker.js.
import type { Method } from "../../core/forward/options.js";
import { computeGains } from "../../core/forward/pipeline.js";
import type { Machine } from "../../core/forward/plan.js";
import type { Model } from "../../core/head/model.js";
import { diskStore, type CacheSettings } from "../cache/disk.js";
import { serve } from "./serve.js";

export interface ForwardRequest {
  readonly models: readonly Model[];
  readonly method: Required<Method>;
  readonly machine: Machine;
  readonly cache?: CacheSettings;
}

serve(({ models, method, machine, cache }: ForwardRequest, task) =>
  computeGains(models, method, task, machine, cache && diskStore(cache, task)),
);
