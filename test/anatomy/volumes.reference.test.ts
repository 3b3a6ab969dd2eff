import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readVolume } from "../../core/formats/volumes/index.js";
import { nodeFiles } from "../../host/files.js";
import { sharedPath } from "../../testbed/machine.js";
import { expectClose } from "../formats/support.js";
import { noShared } from "../support/needs.js";
import { listeningTask } from "../support/run.js";
import { rowsInMm } from "./support.js";

describe.skipIf(noShared())("files from other programs", () => {
  test("each reads as nibabel reads it", async () => {
    const { files } = JSON.parse(readFileSync(sharedPath("data/formats/expected.json"), "utf8"));
    const names = Object.keys(files).filter((name) => name.startsWith("volumes/"));
    expect(names.length).toBeGreaterThan(15);
    for (const name of names) {
      const { shape, affine, voxel, value, sum } = files[name];
      const task = listeningTask();
      const volume = await readVolume(nodeFiles, sharedPath("data/formats", name), task);
      expect([...volume.size, volume.frames], name).toEqual([...shape, 1].slice(0, 4));
      const index = voxel.reduceRight((at: number, i: number, axis: number) => at * shape[axis] + i, 0);
      expect(volume.values[index] - value, name).toBeCloseTo(0, 3);
      expect(volume.values.reduce((a, b) => a + b, 0) / sum, name).toBeCloseTo(1, 6);
      // For a header that marks its geometry as absent, nibabel gives zeros, and we FreeSurfer's default.
      if (name.endsWith("tiny.mgh")) expect(task.warnings).toHaveLength(1);
      else expectClose(rowsInMm(volume), affine.slice(0, 3).flat(), 1e-4);
    }
  });
});
