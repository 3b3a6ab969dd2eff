// The calls that give a new study: the demo, a repair, and files that were opened or dropped.
import { join } from "node:path";
import { STUDY_FILES } from "../../../core/anatomy/meshing/study.js";
import { repairStudy } from "../../../core/study/repair/index.js";
import type { Task } from "../../../core/task.js";
import { writeDemo } from "../../demo.js";
import { nodeFiles, writeAtomically } from "../../files.js";
import type { Handlers } from "../calls.js";
import { openStudy } from "../documents.js";
import { newBundle } from "../workspace.js";
import { adoptFiles } from "./adopt.js";
import { studyFromFiles } from "./new-head.js";

export const calls: Handlers<"demo" | "adopt" | "repair", Task> = {
  demo: async (_, task) => openStudy(await writeDemo(await newBundle("demo"), task)),

  adopt: adoptFiles,

  async repair({ study }, task) {
    const folder = await newBundle("repair");
    const path = join(folder, STUDY_FILES.study);
    await writeAtomically(path, JSON.stringify(study));
    const { report, files } = await repairStudy(nodeFiles, path, { relocate: (file) => file }, task);
    const said = report.length > 0 ? report : ["Nothing was found that could be repaired."];
    return { study: await studyFromFiles(folder, files), step: "head", said };
  },
};
