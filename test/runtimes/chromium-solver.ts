// Bundled into a page. Without a team, every loop runs on the page's own thread.
import { completeSettings, type ForwardSettings } from "../../core/forward/options.js";
import { computeGains } from "../../core/forward/pipeline.js";
import type { Model } from "../../core/model/model.js";
import { quietTask } from "../../core/task.js";
import { loadKernels } from "../../native-wasm/kernels.js";

export async function solveInPage(model: Model, method: ForwardSettings) {
  loadKernels(await WebAssembly.compileStreaming(fetch("kernels.wasm")));
  const [{ gain }] = computeGains([model], completeSettings(method), quietTask, { threads: 1, memoryBytes: 2e9 });
  return [...new Float64Array(gain)];
}
