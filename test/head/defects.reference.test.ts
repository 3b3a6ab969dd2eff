import { expect, test } from "vitest";
import { normalize, type Vec3 } from "../../core/geometry/vector.js";
import { locatorOf } from "../../core/head/locate.js";
import { loadHead } from "../../core/study/load/index.js";
import { readStudy } from "../../core/study/read.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { sharedPath } from "../../testbed/machine.js";
import { noShared } from "../support/needs.js";
import { cut, leastAngle, volumeOf } from "./cutting.js";

test.skipIf(noShared())("openings cut a real skull where it is 0.7 mm thin", async () => {
  const whole = await loadHead(
    await readStudy(nodeFiles, sharedPath("cases", "spm-2562", "study.json")),
    nodeFiles,
    quietTask,
  );
  const center: Vec3 = [0.0441, -0.0412, 0.0688];
  const head = await cut(whole, {
    openings: [
      { center, diameter: 0.012 },
      { center: [-0.07, -0.02, 0.02], diameter: 0.06 },
    ],
  });
  expect(volumeOf(head, "skull")).toBeLessThan(volumeOf(whole, "skull") - 5e-6);
  expect(locatorOf(head).tree.hits([0, 0, 0], normalize(center))).toHaveLength(2);
  expect(leastAngle(head)).toBeGreaterThan(10);
});
