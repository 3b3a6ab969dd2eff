// The entry of the engine's threads, bundled as dist/worker.js.
import type { Machine } from "../../core/forward/bem/solve/plan.js";
import type { ForwardSettings } from "../../core/forward/options.js";
import { computeGains } from "../../core/forward/pipeline.js";
import type { Model } from "../../core/model/model.js";
import { diskStore, type CacheSettings } from "../cache/disk.js";
import { serve } from "./serve.js";

export interface ForwardRequest {
  readonly models: readonly Model[];
  readonly method: Required<ForwardSettings>;
  readonly machine: Machine;
  readonly cache?: CacheSettings;
}

serve(({ models, method, machine, cache }: ForwardRequest, task) =>
  computeGains(models, method, task, machine, cache && diskStore(cache, task)),
);
