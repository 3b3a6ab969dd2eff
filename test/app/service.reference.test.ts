import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import type { StudyFile } from "../../core/study/schema/index.js";
import type { Adoption } from "../../host/service/views.js";
import { changedHead } from "../../renderer/screens/head/edits.js";
import { sharedPath } from "../../testbed/machine.js";
import { noShared } from "../support/needs.js";
import { scratchFolder } from "../support/run.js";
import { connect, refused, serve } from "./client.js";

describe("workers", () => {
  test.skipIf(noShared())("recognise what is opened, and make a sound study of it", async () => {
    const { call } = await connect((await serve(scratchFolder())).url);
    const adopt = async (study: StudyFile | undefined, ...names: string[]) =>
      ((await call("adopt", { study, paths: names.map((name) => sharedPath(name)) })) as Adoption).study;
    const files = ["outer_skin.off", "electrodes.tsv", "inner_skull.off", "outer_skull.off"];
    const surfaces = await adopt(undefined, ...files.map((name) => `cases/sample-642/${name}`));
    expect((await call("head", { study: surfaces })).surfaces.map(({ inside }) => inside).sort()).toEqual([
      "brain",
      "scalp",
      "skull",
    ]);
    expect((await call("model", { study: surfaces })).electrodes.length).toBeGreaterThan(50);

    const given = JSON.parse(readFileSync(sharedPath("cases/skull-hole/study.json"), "utf8")).head;
    const patches = await adopt(surfaces, ...given.surfaces.map(({ file }) => `cases/skull-hole/${file}`));
    expect(patches.electrodes, "measured positions go with the patient").toEqual(surfaces.electrodes);
    const unnamed = await call("head", { study: patches });
    expect([unnamed.surfaces.length, unnamed.problems.length]).toEqual([6, 1]);
    const named = patches.head.surfaces.map((surface) => ({
      ...given.surfaces.find(({ file }) => surface.file.endsWith(`/${file}`)),
      file: surface.file,
      units: surface.units,
    }));
    const sound = await call("head", { study: { ...patches, head: changedHead(patches.head, { surfaces: named }) } });
    expect([sound.tissues.length, sound.problems]).toEqual([4, []]);

    // About 2,000 streamlines of 100 mm, which fill 450 cm³ at a radius of 0.85 mm.
    const { radius } = (await adopt(undefined, "data/dti/mni_hcp1065/hcp1065_fifth.tck")).head.fibers;
    expect(radius).toBeGreaterThan(0.5);
    expect(radius).toBeLessThan(1.5);

    const evoked = await adopt(
      undefined,
      "data/recordings/sample/sample_eeg-cov.fif",
      "data/recordings/sample/sample_eeg-ave.fif",
    );
    expect(evoked.analysis).toMatchObject({ condition: "Left Auditory", noiseCov: expect.stringMatching(/cov\.fif$/) });
    await expect(adopt(undefined, "data/recordings/sample/sample_eeg-cov.fif")).rejects.toMatchObject(
      refused(/belongs to a recording/),
    );
    await expect(adopt(undefined, "cases/sample-642/outer_skin.off")).rejects.toMatchObject(
      refused(/at least three surfaces/),
    );
    expect((await adopt(surfaces, "data/dti/tensors_wholebrain/tensor_symmatrix.nii.gz")).head).toHaveProperty(
      "diffusion.file",
    );
  });
});
