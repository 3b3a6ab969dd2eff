import { randomLcg, randomNormal } from "d3-random";
import { describe, expect, test } from "vitest";
import { readElectrodes } from "../../core/formats/electrodes/index.js";
import { readTransform } from "../../core/formats/electrodes/transform.js";
import { applyAffine, invertAffine } from "../../core/geometry/affine.js";
import { TriangleTree } from "../../core/geometry/triangle-tree.js";
import { add, distance, pointsOf, type Vec3 } from "../../core/geometry/vector.js";
import { fitSimilarity } from "../../core/head/montage/similarity.js";
import { standardPositions } from "../../core/head/montage/standard.js";
import { maximum, median } from "../../core/math/statistics.js";
import { MNI_LANDMARKS } from "../../core/model/landmarks.js";
import { coregisterElectrodes, loadElectrodes } from "../../core/study/load/electrodes.js";
import { loadLandmarks } from "../../core/study/load/landmarks.js";
import type { ElectrodeOptions } from "../../core/study/schema/electrodes.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles as files } from "../../host/files.js";
import { sharedPath } from "../../testbed/machine.js";
import { noShared } from "../support/needs.js";
import { listeningTask } from "../support/run.js";
import { missesInMm, scalpIn, templateScalp } from "./support.js";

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

  test("a flat layout, drawn with its rings too close, is called a poor fit", async () => {
    const task = listeningTask();
    const context = { ...place, scalp: await templateScalp(), landmarks: MNI_LANDMARKS };
    await loadElectrodes("formats/electrodes/chan31_layout.loc", context, task);
    expect(task.warnings).toEqual([expect.stringMatching(/fit is poor: they lie .* from their standard places/)]);
  });

  test("the slip in the sign of P10 in BioSemi's head points is found", async () => {
    const task = listeningTask();
    const context = { ...place, scalp: await templateScalp(), landmarks: MNI_LANDMARKS };
    await loadElectrodes({ file: "formats/electrodes/biosemi.hpts", align: "scaled" }, context, task);
    expect(task.warnings).toEqual([expect.stringMatching(/names say: "P10"\./)]);
  });

  test("each electrode of a cap in angles lands nearer to its own standard place than to any other's", async () => {
    const scalp = await templateScalp();
    const context = { ...place, scalp, landmarks: MNI_LANDMARKS };
    const { names, positions } = await loadElectrodes("formats/electrodes/biosemi64.txt", context, quietTask);
    const tree = new TriangleTree(scalp);
    const projected = pointsOf(positions).map((point) => tree.nearest(point).position);
    const standard = standardPositions(names, tree, MNI_LANDMARKS) as Vec3[];
    const nearest = projected.map((point) => {
      const misses = standard.map((site) => distance(point, site));
      return names[misses.indexOf(Math.min(...misses))];
    });
    expect(nearest).toEqual(names);
  });

  describe("MNE's sample subject", () => {
    async function sample() {
      const scalp = await scalpIn(sharedPath("data/heads/sample/sample-head.fif"));
      const landmarks = await loadLandmarks("heads/sample/sample-fiducials.fif", place, quietTask);
      const read = (path: string) => readElectrodes(files, sharedPath("data/recordings/sample", path), quietTask);
      const stored = pointsOf((await read("electrodes_mri_mm.tsv")).positions.map((mm) => mm / 1000));
      const digitised = await read("sample_eeg-ave.fif");
      const placed = async (options: ElectrodeOptions, cap = digitised, task = quietTask) =>
        pointsOf((await coregisterElectrodes(cap, options, { ...place, scalp, landmarks }, task)).positions);
      return { tree: new TriangleTree(scalp), stored, digitised, placed };
    }
    const TRANS = "heads/sample/sample_audvis_trunc-trans.fif";

    test("its trans files put the electrodes where MNE does, and without one they are refused", async () => {
      const { stored, digitised, placed } = await sample();
      const task = listeningTask();
      for (const transform of [TRANS, "heads/sample/sample-audvis-raw-trans.txt"])
        expect(maximum(missesInMm(await placed({ transform }, digitised, task), stored))).toBeLessThan(0.01);
      expect(task.warnings.join()).not.toMatch(/another frame/);
      await expect(placed({})).rejects.toThrow(/another frame/);
    });

    // The stored coregistration is one person's fit, not the truth.
    test("our fit is nearer to the scalp than the stored one, and nearer to that than MNE's automatic fit", async () => {
      const { tree, stored, digitised, placed } = await sample();
      const fitted = await placed({ align: "rigid" });
      const squaredGaps = (electrodes: Vec3[]) => {
        const pairs = pointsOf(digitised.positions).map((from, e) => ({ from, to: electrodes[e] }));
        const fit = fitSimilarity(pairs, { scaled: false, mirrored: false });
        const points = [...electrodes, ...digitised.headShape!.map((point) => applyAffine(fit, point))];
        return points.reduce((sum, point) => sum + tree.distance(...point) ** 2, 0);
      };
      expect(squaredGaps(fitted)).toBeLessThan(squaredGaps(stored));
      // MNE 1.3's Coregistration, by fit_fiducials and fit_icp from the same files, ends 11.2 mm from the stored one.
      expect(median(missesInMm(fitted, stored))).toBeLessThan(11.2);
    });

    test("a digitisation of known place, with 2 mm of noise and the real fiducials' errors, is found within the noise", async () => {
      const { tree, digitised, placed } = await sample();
      const toMri = await readTransform(files, sharedPath("data", TRANS), "m");
      const noise = randomNormal.source(randomLcg(0.5))(0, 0.002);
      const measured = (point: Vec3) =>
        applyAffine(
          invertAffine(toMri),
          add(tree.nearest(applyAffine(toMri, point)).position, [noise(), noise(), noise()]),
        );
      const points = pointsOf(digitised.positions).map(measured);
      const cap = {
        ...digitised,
        positions: Float64Array.from(points.flat()),
        headShape: digitised.headShape!.map(measured),
      };
      const truth = points.map((point) => applyAffine(toMri, point));
      expect(median(missesInMm(await placed({ align: "rigid" }, cap), truth))).toBeLessThan(2 * Math.sqrt(3));
    });
  });
});
