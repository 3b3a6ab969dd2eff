// Bundled into a page. Without a team, every loop runs on the page's own thread.
import { computeGains } from "../../core/forward/pipeline.js";
import { completeMethod, type Method } from "../../core/forward/options.js";
import type { Model } from "../../core/head/model.js";
import { quietTask } from "../../core/task.js";
import { loadKernels } from "../../native-wasm/kernels.js";

export async function solveInPage(model: Model, method: Method) {
  loadKernels(await WebAssembly.compileStreaming(fetch("kernels.wasm")));
  const [{ gain }] = computeGains([model], completeMethod(method), quietTask, { threads: 1, memoryBytes: 2e9 });
  return [...new Float64Array(gain)];
}
