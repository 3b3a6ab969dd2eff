// Bundled into a page. Without a team, every loop runs on the page's own thread.
import { completeSettings, type ForwardSettings } from "../../core/forward/options.js";
import { computeGains, FORWARD_ROUTINES } from "../../core/forward/pipeline.js";
import type { Model } from "../../core/model/model.js";
import { makeThread } from "../../core/parallel/thread.js";
import { quietTask } from "../../core/task.js";

export async function solveInPage(model: Model, settings: ForwardSettings) {
  const thread = makeThread(await WebAssembly.compileStreaming(fetch("kernels.wasm")), FORWARD_ROUTINES);
  const machine = { threads: 1, memoryBytes: 2e9 };
  const [{ gain }] = computeGains("bem", [model], { thread, settings: completeSettings(settings), machine }, quietTask);
  return [...new Float64Array(gain)];
}
