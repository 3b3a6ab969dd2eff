import { describe, expect, test } from "vitest";
import { meshHead } from "../../core/anatomy/meshing/index.js";
import { loadTemplate } from "../../core/study/load/template.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { TEMPLATE_FOLDER } from "../../host/template.js";
import { sharedPath } from "../../testbed/machine.js";
import { expectClose } from "../formats/support.js";
import { noShared } from "../support/needs.js";

describe.skipIf(noShared())("Brainstorm's default anatomy", () => {
  test("gets landmarks on the axes that define its frame", async () => {
    const options = { vertices: 500, template: await loadTemplate(nodeFiles, TEMPLATE_FOLDER, quietTask) };
    const { head } = await meshHead(nodeFiles, sharedPath("data/heads/icbm152"), options, quietTask);
    const { nasion, lpa, rpa } = head.landmarks!;
    expect([nasion[0] > 0.08, lpa[1] > 0.06, rpa[1] < -0.06]).toEqual([true, true, true]);
    expectClose([nasion[1], nasion[2], lpa[0], lpa[2], rpa[0], rpa[2]], Array(6).fill(0), 0.015);
  });
});
