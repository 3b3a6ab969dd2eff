// What compare, sweep and converge share: reading a study, and writing the comparison's folder.
import { realpath } from "node:fs/promises";
import { join } from "node:path";
import type { Comparison } from "../../core/compare/index.js";
import {
  comparisonFiles,
  comparisonNames,
  isPairFile,
  SUMMARY_FILE,
  type OutputContext,
} from "../../core/report/comparison/index.js";
import { studyAxes } from "../../core/study/load/atlas.js";
import { loadComparedModel } from "../../core/study/load/compared.js";
import { loadCortex, loadStudyLandmarks } from "../../core/study/load/index.js";
import { readStudy } from "../../core/study/read.js";
import type { LoadedStudy } from "../../core/study/variations.js";
import { keepingWarnings, quietTask, type Task } from "../../core/task.js";
import { checkOutputs, trackedFiles, writeAtomically } from "../files.js";
import { remove } from "../held.js";
import { VERSION } from "../package.js";
import { TEMPLATE_FOLDER } from "../template.js";

/** Says which of several models a message is about. */
export function about(label: string, task: Task): Task {
  const named = (message: string): string => (message.startsWith(label) ? message : `${label}: ${message}`);
  return { ...task, warn: (message) => task.warn(named(message)), note: (message) => task.note(named(message)) };
}

export class ComparisonJob {
  readonly files = trackedFiles();
  readonly task: ReturnType<typeof keepingWarnings>;
  private backdrop: Pick<OutputContext, "axes" | "cortex"> | undefined;

  constructor(
    private readonly folder: string,
    task: Task,
  ) {
    this.task = keepingWarnings(task);
  }

  /** The first study that is loaded gives the maps their axes and their cortex. */
  async load(path: string, task: Task = this.task): Promise<LoadedStudy> {
    const { files } = this;
    const study = await readStudy(files, path, TEMPLATE_FOLDER);
    const model = await loadComparedModel(study, files, task);
    this.backdrop ??= {
      axes: studyAxes(study, model.electrodes, await loadStudyLandmarks(study, files, quietTask), task),
      cortex: await loadCortex(study, files, task),
    };
    return { study, model, files };
  }

  /** To be called when all inputs have been read, and before anything is solved. */
  checkOutputs(pairs: number, others: readonly string[] = []): Promise<void> {
    return checkOutputs(
      [...comparisonNames(pairs).map((name) => join(this.folder, name)), ...others],
      this.files.inputs,
    );
  }

  /** An earlier comparison's files would pass for this one's. Its leadfields go only if this one writes some too. */
  private async removeEarlier(isSweep: boolean): Promise<void> {
    const { folder, files } = this;
    if ((await files.kind(join(folder, SUMMARY_FILE))) !== "file") return;
    const inputs = await Promise.all([...files.inputs].map((path) => realpath(path)));
    const stale = (await files.list(folder)).filter((name) => isPairFile(name) && (isSweep || !name.includes(".npy")));
    for (const path of [SUMMARY_FILE, ...stale].map((name) => join(folder, name)))
      if ((await files.kind(path)) === "file" && !inputs.includes(await realpath(path))) await remove(path);
  }

  /** Until all is written the folder has no summary, so that an earlier one never describes newer files. */
  async write(
    comparison: Comparison,
    context: Pick<OutputContext, "inputs" | "sweep" | "lead">,
    writeOthers?: () => Promise<void>,
  ): Promise<void> {
    const { task, folder } = this;
    const outputs = await comparisonFiles(
      comparison,
      { ...context, ...this.backdrop, version: VERSION, warnings: task.warnings },
      task,
    );
    task.signal?.throwIfAborted();
    await this.removeEarlier(context.sweep !== undefined);
    await writeOthers?.();
    for (const { name, content } of outputs) await writeAtomically(join(folder, name), content);
  }
}
