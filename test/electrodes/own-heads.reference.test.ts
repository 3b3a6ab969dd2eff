import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readElectrodes } from "../../core/formats/electrodes/index.js";
import { TriangleTree } from "../../core/geometry/triangle-tree.js";
import { addScaled, pointsOf, type Vec3 } from "../../core/geometry/vector.js";
import { headAxes } from "../../core/head/montage/axes.js";
import { checkLandmarks } from "../../core/head/montage/misplaced-landmarks.js";
import { standardPositions } from "../../core/head/montage/standard.js";
import { placeElectrodes } from "../../core/head/placing/electrodes.js";
import { median } from "../../core/math/statistics.js";
import { MNI_LANDMARKS, type Landmarks } from "../../core/model/landmarks.js";
import { coregisterElectrodes, loadElectrodes } from "../../core/study/load/electrodes.js";
import { loadHead } from "../../core/study/load/head.js";
import { loadLandmarks } from "../../core/study/load/landmarks.js";
import { templateStudy } from "../../core/study/read.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles as files } from "../../host/files.js";
import { TEMPLATE_FOLDER } from "../../host/template.js";
import { sharedPath } from "../../testbed/machine.js";
import { noShared } from "../support/needs.js";
import { listeningTask } from "../support/run.js";
import { missesInMm, scalpIn, templateScalp } from "./support.js";

const HEADS = {
  sample: ["outer_skin.surf", "inner_skull.surf", "sample-fiducials.fif"],
  spm_canonical: ["scalp_2562.surf.gii", "iskull_2562.surf.gii", "fiducials.sfp"],
  fsaverage: ["fsaverage-head.fif", "fsaverage-inner_skull-bem.fif", "fsaverage-fiducials.fif"],
  icbm152: ["tess_head.mat", "tess_innerskull.mat", "channel_ASA_10-05_343.mat"],
};

describe.skipIf(noShared())("real heads", () => {
  const place = { files, folder: sharedPath("data"), units: "mm" } as const;

  async function headOf(name: keyof typeof HEADS) {
    const [scalp, skull, fiducials] = HEADS[name].map((file) => join("heads", name, file));
    return {
      scalp: await scalpIn(sharedPath("data", scalp)),
      innerSkull: await scalpIn(sharedPath("data", skull)),
      landmarks: await loadLandmarks(fiducials, place, quietTask),
    };
  }

  test.each(Object.keys(HEADS) as (keyof typeof HEADS)[])(
    "the landmarks of %s pass, and not if one is 40 mm off",
    async (name) => {
      const head = await headOf(name);
      const warningsOf = (changes: Partial<Landmarks>) => {
        const task = listeningTask();
        checkLandmarks(head, { ...head.landmarks, ...changes }, task);
        return task.warnings.join();
      };
      expect(warningsOf({})).toBe("");
      const [right, front, up] = headAxes(head.landmarks).axes;
      const slips = [
        ["nasion", up],
        ["nasion", right],
        ["lpa", up],
        ["rpa", front],
      ] as const;
      for (const [landmark, way] of slips)
        expect(warningsOf({ [landmark]: addScaled(head.landmarks[landmark], way, 0.04) })).toMatch(
          RegExp(landmark, "i"),
        );
      expect(() => warningsOf({ lpa: head.landmarks.rpa, rpa: head.landmarks.lpa })).toThrow(/swapped/);
    },
  );

  test.each(["electrocap72.elp", "biosemi.hpts", "test.hpts"])(
    "%s is not turned by a rigid fit to another head",
    async (file) => {
      const [head, task] = [await headOf("sample"), listeningTask()];
      const { names, positions } = await loadElectrodes(
        { file: `formats/electrodes/${file}`, align: "rigid" },
        { ...place, ...head },
        task,
      );
      const tree = new TriangleTree(head.scalp);
      const standard = standardPositions(names, tree, head.landmarks);
      const named = pointsOf(positions).flatMap((point, e) => (standard[e] ? [tree.nearest(point).position] : []));
      // Half the step between neighbours in the 10-10 system.
      expect(median(missesInMm(named, standard.filter(Boolean) as Vec3[]))).toBeLessThan(17);
      expect(task.warnings.join()).toMatch(/by their names|too large/);
    },
  );

  test("the sample subject's own cap fits in silence, though its ear points are of another convention", async () => {
    const [head, task] = [await headOf("sample"), listeningTask()];
    await loadElectrodes({ file: "recordings/sample/sample_eeg-ave.fif", align: "rigid" }, { ...place, ...head }, task);
    expect(task.warnings).toEqual([]);
  });

  test.each(["GSN-HydroCel-129.sfp", "GSN-HydroCel-257.sfp", "EGI_256.csd"])(
    "the net %s is placed in silence, and its mirror image is not",
    async (file) => {
      const context = { ...place, scalp: await templateScalp(), landmarks: MNI_LANDMARKS };
      const head = await loadHead(await templateStudy(files, TEMPLATE_FOLDER), files, quietTask);
      const read = await readElectrodes(files, sharedPath("data/formats/electrodes", file), quietTask);
      const warningsOf = async (sign: number) => {
        const [task, positions] = [listeningTask(), read.positions.map((value, i) => (i % 3 ? value : sign * value))];
        placeElectrodes(
          head,
          await coregisterElectrodes({ ...read, positions }, { align: "scaled" }, context, task),
          task,
        );
        return task.warnings.join();
      };
      expect(await warningsOf(1)).toBe("");
      expect(await warningsOf(-1)).toMatch(/geodesic net/);
    },
  );
});
