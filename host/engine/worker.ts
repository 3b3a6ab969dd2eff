// The entry of the engine's threads, bundled as dist/worker.js.
import type { Machine } from "../../core/forward/method.js";
import type { ForwardSettings } from "../../core/forward/options.js";
import { computeGains, FORWARD_ROUTINES, type ForwardMethodName } from "../../core/forward/pipeline.js";
import type { Model } from "../../core/model/model.js";
import { diskStore, type CacheSettings } from "../cache/disk.js";
import { serve } from "./serve.js";

export interface ForwardRequest {
  readonly method: ForwardMethodName;
  readonly models: readonly Model[];
  readonly settings: Required<ForwardSettings>;
  readonly machine: Machine;
  readonly cache?: CacheSettings;
}

serve(FORWARD_ROUTINES, (thread, { method, models, settings, machine, cache }: ForwardRequest, task) =>
  computeGains(method, models, { thread, settings, machine, store: cache && diskStore(cache, task) }, task),
);
