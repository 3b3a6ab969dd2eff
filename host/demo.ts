import { mkdtemp } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "../core/errors.js";
import { distance, scale } from "../core/geometry/vector.js";
import type { Result } from "../core/localize/result/result.js";
import { DEMO_FOCUS, DEMO_RECORDING, DEMO_STUDY, simulateDemo } from "../core/study/demo.js";
import { loadModel } from "../core/study/load/index.js";
import { resolveStudy } from "../core/study/read.js";
import { quietTask, type Task } from "../core/task.js";
import { checkOutputs, nodeFiles, writeAtomically } from "./files.js";
import { forward } from "./forward.js";
import { remove } from "./held.js";
import { localizeFiles } from "./localize.js";
import { TEMPLATE_FOLDER } from "./template.js";

export interface Demo {
  readonly result: Result;
  /** From the simulated focus to the estimate, in metres. */
  readonly miss: number;
}

/** The demo's files have everyday names, so they replace only those of an earlier demo. */
async function refuseOthersFiles(paths: readonly string[], studyText: string): Promise<void> {
  const kinds = await Promise.all(paths.map((path) => nodeFiles.kind(path)));
  const taken = paths.find((_, i) => kinds[i] !== "missing");
  if (!taken || (kinds[0] === "file" && new TextDecoder().decode(await nodeFiles.read(paths[0])) === studyText)) return;
  throw new InputError({
    file: taken,
    cause: "The demo would replace this file, which is not an earlier demo's as it was left.",
    remedy: "Give --out a new or an empty folder.",
  });
}

function demoPaths(folder: string): string[] {
  return ["study.json", DEMO_RECORDING, "result.json", "report.html"].map((name) => join(folder, name));
}

/** Writes the simulated recording and its study, and gives the study's path. */
export async function writeDemo(folder: string, task: Task): Promise<string> {
  const paths = demoPaths(folder);
  const [study, recording] = paths;
  const studyText = `${JSON.stringify(DEMO_STUDY, null, 2)}\n`;
  await checkOutputs(paths, []);
  await refuseOthersFiles(paths, studyText);
  const silent = { ...quietTask, signal: task.signal };
  const model = await loadModel(await resolveStudy(nodeFiles, DEMO_STUDY, study, TEMPLATE_FOLDER), nodeFiles, silent);
  const edf = await simulateDemo(model, async (other, solving) => (await forward(other, {}, solving)).leadfield, task);
  await writeAtomically(study, studyText);
  await writeAtomically(recording, edf);
  return study;
}

async function demoIn(folder: string, withReport: boolean, task: Task): Promise<Demo> {
  const study = await writeDemo(folder, task);
  const [, , out, report] = demoPaths(folder);
  const result = await localizeFiles({ study, analysis: {}, out, report: withReport ? report : undefined }, task);
  return { result, miss: distance(scale(result.peak.position, 1e-3), DEMO_FOCUS.position) };
}

/** Simulates spikes on the built-in head and localises them. With a folder, it leaves its files there. */
export async function runDemo(folder: string | undefined, task: Task): Promise<Demo> {
  if (folder !== undefined) return demoIn(folder, true, task);
  const scratch = await mkdtemp(join(tmpdir(), "headfield-demo-"));
  try {
    return await demoIn(scratch, false, task);
  } finally {
    await remove(scratch, { recursive: true });
  }
}
