import { describe, expect, test } from "vitest";
import { readElectrodes } from "../../core/formats/electrodes/index.js";
import { TriangleTree } from "../../core/geometry/triangle-tree.js";
import { scale, type Vec3 } from "../../core/geometry/vector.js";
import { MNI_LANDMARKS } from "../../core/head/montage/landmarks.js";
import { standardPositions } from "../../core/head/montage/standard.js";
import { maximum, median } from "../../core/math/statistics.js";
import { loadElectrodes } from "../../core/study/load/electrodes.js";
import { loadLandmarks } from "../../core/study/load/landmarks.js";
import type { ElectrodesSpec } from "../../core/study/schema/electrodes.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles as files } from "../../host/files.js";
import { noShared, sharedPath } from "../support/needs.js";
import { listeningTask } from "../support/run.js";
import { missesInMm, pointsOf, scalpIn, templateScalp } from "./support.js";

describe.skipIf(noShared())("real caps", () => {
  const place = { files, folder: sharedPath("data"), units: "mm" } as const;

  test.each([
    "recordings/spikes_left_temporal/electrodes.xyz",
    "recordings/spike_average_204ch/electrodes_template_mm.tsv",
    "formats/electrodes/bids_captrak/sub-01_ses-eeg_space-CapTrak_electrodes.tsv",
    "formats/electrodes/Standard-10-20-Cap81.ced",
    "formats/electrodes/eetrak124.elc",
    "formats/electrodes/test.hpts",
    "heads/icbm152/channel_10-10_65.mat",
  ])("%s goes onto the built-in head, unmirrored and where its names say", async (file) => {
    const [scalp, task] = [await templateScalp(), listeningTask()];
    const { names, positions } = await loadElectrodes(
      { file, align: "scaled" },
      { ...place, scalp, landmarks: MNI_LANDMARKS },
      task,
    );
    const tree = new TriangleTree(scalp);
    const residuals = pointsOf(positions).map((point) => tree.distance(...point));
    const standard = standardPositions(names, tree, MNI_LANDMARKS);
    expect(
      median(
        missesInMm(
          pointsOf(positions).filter((_, e) => standard[e]),
          standard.filter(Boolean) as Vec3[],
        ),
      ),
    ).toBeLessThan(12);
    expect(median(residuals)).toBeLessThan(0.004);
    expect(maximum(residuals)).toBeLessThan(0.02);
    expect(task.warnings.join()).not.toMatch(/mirror/);
  });

  test("the slip in the sign of P10 in BioSemi's head points is found", async () => {
    const task = listeningTask();
    const context = { ...place, scalp: await templateScalp(), landmarks: MNI_LANDMARKS };
    await loadElectrodes({ file: "formats/electrodes/biosemi.hpts", align: "scaled" }, context, task);
    expect(task.warnings).toEqual([expect.stringMatching(/names say: "P10"\./)]);
  });

  test("the sample's digitised electrodes land where MNE's coregistration puts them", async () => {
    const scalp = await scalpIn(sharedPath("data/heads/sample/sample-head.fif"));
    const landmarks = await loadLandmarks("heads/sample/sample-fiducials.fif", place, quietTask);
    const reference = await readElectrodes(
      files,
      sharedPath("data/recordings/sample/electrodes_mri_mm.tsv"),
      quietTask,
    );
    const missesWith = async (options: Exclude<ElectrodesSpec, string>) => {
      const { positions } = await loadElectrodes(
        { file: "recordings/sample/sample_eeg-ave.fif", ...options },
        { ...place, scalp, landmarks },
        quietTask,
      );
      return missesInMm(
        pointsOf(positions),
        pointsOf(reference.positions).map((point) => scale(point, 0.001)),
      );
    };
    for (const transform of [
      "heads/sample/sample_audvis_trunc-trans.fif",
      "heads/sample/sample-audvis-raw-trans.txt",
    ]) {
      expect(maximum(await missesWith({ transform }))).toBeLessThan(0.01);
    }
    // The ear points of the MRI are over 20 mm from the digitised ones. From them, MNE 1.3's own fit ends 11.2 mm off.
    expect(median(await missesWith({ align: "rigid" }))).toBeLessThan(11.2);
    await expect(missesWith({})).rejects.toThrow(/another frame/);
  });
});
