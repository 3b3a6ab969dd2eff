import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readVolume } from "../../core/formats/volumes/index.js";
import { IDENTITY, turnAbout } from "../../core/geometry/matrix3.js";
import { scale, type Vec3 } from "../../core/geometry/vector.js";
import { loadHead } from "../../core/study/load/head.js";
import { mriMisfit } from "../../core/study/load/mri.js";
import { readStudy } from "../../core/study/read.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { sharedPath } from "../../testbed/machine.js";
import { noShared } from "../support/needs.js";
import { headfield, scratchFolder } from "../support/run.js";
import { FLIP, moved } from "./moved-image.js";

describe.skipIf(noShared())("real files", () => {
  const volume = (path: string) => readVolume(nodeFiles, sharedPath("data", path), quietTask);

  test("the sample subject's surfaces fit its own T1, in their frame only", async () => {
    const head = await loadHead(
      await readStudy(nodeFiles, sharedPath("cases/sample-642/study.json")),
      nodeFiles,
      quietTask,
    );
    const centre: Vec3 = [0, -0.005, 0.04];
    const toSurfaceRas: Vec3 = [0.00527, -0.00904, 0.02729];
    const inScanner = await volume("heads/sample/T1.mgz");
    const own = moved(inScanner, IDENTITY, centre, toSurfaceRas);
    const brain = moved(await volume("heads/sample/brain.mgz"), IDENTITY, centre, toSurfaceRas);
    for (const image of [own, brain]) expect(mriMisfit(image, head)).toBeUndefined();
    const wrong = [
      inScanner,
      moved(own, FLIP, centre),
      moved(await volume("mri/colin27_T1_2mm_spm.nii"), IDENTITY, centre, [0, 0.012, 0.03]),
      ...IDENTITY.flatMap((axis) => [-0.008, 0.008].map((by) => moved(own, IDENTITY, centre, scale(axis, by)))),
      ...[0, 1, 2].map((axis) => moved(own, turnAbout(axis, 10), centre)),
    ];
    expect(wrong.map((image) => typeof mriMisfit(image, head))).toEqual(wrong.map(() => "string"));
  });

  test("doubts of the cap, the landmarks, the MRI and a new name reach check, the result and the report", async () => {
    const folder = scratchFolder();
    const [study, result, report] = ["study.json", "r.json", "r.html"].map((name) => join(folder, name));
    const spikes = sharedPath("data/recordings/spikes_left_temporal");
    const keys = {
      version: 1,
      head: "template",
      sources: { grid: 15 },
      mri: sharedPath("data/heads/sample/T1.mgz"),
      electrodes: { file: sharedPath("data/formats/electrodes/electrocap72.elp"), align: "rigid" },
      landmarks: { nasion: [0, 87, -40], lpa: [-86, -20, -18], rpa: [86, -20, -48] },
      analysis: { recording: join(spikes, "spikes.edf"), events: ["spike"], rename: { F7: "T3" }, uncertainty: false },
    };
    writeFileSync(study, JSON.stringify(keys));
    const checked = await headfield("check", study);
    const { status, stderr } = await headfield("localize", study, "--out", result, "--report", report);
    expect(status, stderr).toBe(0);
    for (const said of [checked.stderr, readFileSync(result, "utf8"), readFileSync(report, "utf8")]) {
      for (const doubt of [
        /fitted by their names/,
        /\(LPA\) at .*too high/,
        /MRI does not fit/,
        /now name one electrode/,
      ])
        expect(said).toMatch(doubt);
    }
  });
});
