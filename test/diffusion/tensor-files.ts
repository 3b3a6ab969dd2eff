import { readTensors, type DiffusionOptions } from "../../core/anatomy/diffusion/read.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";

export const read = (path: string, options: DiffusionOptions = {}, task = quietTask) =>
  readTensors(nodeFiles, path, options, task);
