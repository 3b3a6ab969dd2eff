// The entry of the engine's threads, bundled as dist/worker.js.
import type { Method } from "../../core/forward/options.js";
import { computeGain } from "../../core/forward/pipeline.js";
import type { Model } from "../../core/head/model.js";
import { serve } from "./serve.js";

export interface ForwardRequest {
  readonly model: Model;
  readonly method: Required<Method>;
}

serve(({ model, method }: ForwardRequest, task) => computeGain(model, method, task));
