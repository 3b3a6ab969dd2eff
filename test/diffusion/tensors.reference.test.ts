import { describe, expect, test } from "vitest";
import { reversedAxis } from "../../core/anatomy/diffusion/coherence.js";
import { readVolume } from "../../core/formats/volumes/index.js";
import { matrixOf, symmetricEigen } from "../../core/geometry/matrix3.js";
import { dot, normalize, pointAt, type Vec3 } from "../../core/geometry/vector.js";
import { maximum } from "../../core/math/statistics.js";
import { fractionalAnisotropy, someMeasured, tensorAt } from "../../core/model/tensor-field.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { sharedPath } from "../../testbed/machine.js";
import { noShared } from "../support/needs.js";
import { listeningTask } from "../support/run.js";
import { mismatch } from "./fixtures.js";
import { read } from "./tensor-files.js";

describe.skipIf(noShared())("public data", () => {
  const dti = (...parts: string[]) => sharedPath("data", "dti", ...parts);

  test.each([
    ["tensors_small_64D", "small_64D.nii"],
    ["tensors_wholebrain", "wholebrain_20dir.nii.gz"],
  ])("%s: the three layouts and our fit match DIPY's FA and direction", async (folder, raw) => {
    const task = listeningTask();
    const fields = [
      await read(dti(folder, "tensor_fsl.nii.gz"), { order: "fsl" }, task),
      await read(dti(folder, "tensor_mrtrix.nii.gz"), { order: "mrtrix" }, task),
      await read(dti(folder, "tensor_symmatrix.nii.gz"), {}, task),
      await read(dti("dwi", raw), {}, task),
    ];
    expect(task.warnings).toEqual([]);
    const [fa, v1] = await Promise.all(
      ["fa", "v1_world"].map((name) => readVolume(nodeFiles, dti(folder, `${name}.nii.gz`), task)),
    );
    const voxels = someMeasured(fields[0], 3000);
    const direction = (voxel: number): Vec3 =>
      normalize(
        pointAt(
          [0, 1, 2].map((axis) => v1.values[voxel + axis * fa.values.length]),
          0,
        ),
      );
    fields.forEach((field, k) => {
      // DIPY raises the negative eigenvalues of its fit, and we leave that to the mapping.
      const usable = k < 3 ? voxels : voxels.filter((voxel) => symmetricEigen(tensorAt(field, voxel)).values[0] > 0);
      const errors = [
        maximum(usable.map((voxel) => mismatch(tensorAt(field, voxel), tensorAt(fields[0], voxel)))),
        maximum(usable.map((voxel) => Math.abs(fractionalAnisotropy(field, voxel) - fa.values[voxel]))),
        maximum(
          usable
            .filter((voxel) => fa.values[voxel] > 0.2)
            .map((voxel) => 1 - Math.abs(dot(symmetricEigen(tensorAt(field, voxel)).vectors[2], direction(voxel)))),
        ),
      ];
      expect(usable.length).toBeGreaterThan(0.9 * voxels.length);
      expect(Math.max(...errors)).toBeLessThan(1e-4);
    });
    await expect(read(dti(folder, "tensor_mrtrix.nii.gz"), { order: "fsl" })).rejects.toThrow('"order": "mrtrix"');
    await expect(read(dti(folder, "tensor_fsl.nii.gz"), { order: "nifti" })).rejects.toThrow('"order": "fsl"');
  });

  test("FSL's own images give back its FA", async () => {
    const field = await read(dti("fsl_dtifit_crop", "dti_L1.nii.gz"));
    const { values } = await readVolume(nodeFiles, dti("fsl_dtifit_crop", "dti_FA.nii.gz"), quietTask);
    expect(someMeasured(field, 1000).length).toBeGreaterThan(100);
    for (const voxel of someMeasured(field, 1000))
      expect(fractionalAnisotropy(field, voxel)).toBeCloseTo(values[voxel], 4);
  });

  test("a reversed axis is noticed in a real brain", async () => {
    const field = await read(dti("fsl_wholebrain", "FA.nii.gz"));
    expect(reversedAxis(field)).toBeUndefined();
    for (const axis of [0, 1, 2])
      expect(reversedAxis({ ...field, axes: matrixOf((i, j) => (j === axis ? -1 : 1) * field.axes[i][j]) })).toBe(axis);
  });
});
