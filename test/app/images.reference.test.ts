import { describe, expect, test } from "vitest";
import { readVolume } from "../../core/formats/volumes/index.js";
import { quietTask } from "../../core/task.js";
import { directionImage } from "../../host/service/worker/images.js";
import { resolved } from "../../host/service/worker/stages.js";
import { trackedTask } from "../../host/service/worker/tracked-task.js";
import { sharedPath } from "../../testbed/machine.js";
import { noShared } from "../support/needs.js";

describe.skipIf(noShared())("the picture of the tensors", () => {
  test.each(["fsl", "mrtrix"] as const)(
    "has DIPY's directions as its colours, from an oblique %s file",
    async (order) => {
      const task = trackedTask(quietTask);
      const path = (name: string) => sharedPath("data/dti/tensors_small_64D", `${name}.nii.gz`);
      const head = { template: true, diffusion: { file: path(`tensor_${order}`), order } } as const;
      const { values } = (await directionImage(await resolved({ version: 1, head }, task), task))!;
      const [anisotropy, directions] = await Promise.all(
        ["fa", "v1_world"].map((name) => readVolume(task.files, path(name), task)),
      );
      const count = anisotropy.values.length;
      const clear = [...anisotropy.values.keys()].filter(
        (voxel) => anisotropy.values[voxel] > 0.3 && anisotropy.values[voxel] < 0.9,
      );
      const errors = clear.flatMap((voxel) =>
        [voxel, count + voxel, 2 * count + voxel].map((at) =>
          Math.abs(values[at] - 255 * Math.sqrt(anisotropy.values[voxel]) * Math.abs(directions.values[at])),
        ),
      );
      expect(clear.length).toBeGreaterThan(100);
      expect(Math.max(...errors)).toBeLessThan(2);
    },
  );
});
