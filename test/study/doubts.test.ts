import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { headMisfit } from "../../core/anatomy/image/fit.js";
import { writeEdf } from "../../core/formats/recordings/edf/writer.js";
import { writeNifti } from "../../core/formats/volumes/nifti-writer.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { add, norm, scale, type Vec3 } from "../../core/geometry/vector.js";
import type { Volume } from "../../core/model/volume.js";
import { openStudy } from "../../host/service/documents.js";
import { calls } from "../../host/service/worker/head.js";
import { trackedTask } from "../../host/service/worker/tracked-task.js";
import { CAP_32 } from "../../testbed/eeg.js";
import { sphereHead, THREE_LAYERS } from "../../testbed/heads.js";
import { freeSurferSurface, mgh } from "../anatomy/encoders.js";
import { balls, phantom } from "../anatomy/support.js";
import { cap, RATE, spiking } from "../localize/scene.js";
import { headfield, listeningTask, scratchFolder } from "../support/run.js";

const T1 = [
  [85, 80],
  [92, 10],
  [100, 100],
];
const shifted = (image: Volume, by: Vec3) => ({
  ...image,
  toWorld: { ...image.toWorld, shift: add(image.toWorld.shift, by) },
});

describe("an MRI", () => {
  const [head, own] = [sphereHead(THREE_LAYERS, 3), balls(T1, 0.003)];

  test.each<[string, Volume]>([
    ["the head's own", own],
    ["a CT", { ...own, values: own.values.map((value) => (value === 0 ? -1000 : value === 10 ? 1500 : 30)) }],
    ["one with noise in the air", { ...own, values: own.values.map((value, i) => value + 6 + 6 * Math.sin(i * i)) }],
    ["the brain alone", phantom(0.11, 0.003, (point) => Number(norm(point) < 0.084))],
  ])("fits if it is %s", (_, image) => expect(headMisfit(image, head)).toBeUndefined());

  test.each<[string, Volume]>([
    ["shifted sideways", shifted(own, [0.007, 0, 0])],
    ["shifted down", shifted(own, [0, 0, -0.007])],
    ["a metre away", shifted(own, [1, 0, 0])],
    ["empty", { ...own, values: own.values.map(() => 0) }],
    ["of a longer head", phantom(0.12, 0.003, ([x, y, z]) => Number(Math.hypot(x / 0.95, y / 1.08, z) < 0.1))],
    [
      "of a smaller head with its neck",
      phantom(0.14, 0.004, ([x, y, z]) => Number(Math.hypot(x, y, Math.max(0, z)) < 0.087)),
    ],
  ])("does not if it is %s", (_, image) => expect(headMisfit(image, head)).toMatch(/\d+ % of the upper head/));
});

test("the mesher's doubts, and an MRI that does not fit, reach every result", async () => {
  const folder = scratchFolder();
  const at = (...parts: string[]) => join(folder, ...parts);
  const text = (...parts: string[]) => readFileSync(at(...parts), "utf8");
  const succeed = async (...args: string[]) => {
    const { status, stderr } = await headfield(...args);
    expect(status, stderr).toBe(0);
    return stderr;
  };
  const subject = at("Okonkwo", "s1");
  mkdirSync(subject, { recursive: true });
  writeFileSync(join(subject, "T1.mgz"), mgh(balls(T1, 0.004)));
  writeFileSync(join(subject, "lh.pial"), "");
  for (const [name, radius] of Object.entries({ inner_skull: 0.078, outer_skull: 0.093, outer_skin: 0.1 }))
    writeFileSync(join(subject, `${name}.surf`), freeSurferSurface(icosphere(3, radius)));
  await succeed("mesh", subject, "--out", folder, "--vertices", "200");
  const made = JSON.parse(text("study.json"));
  const DOUBT = /The skull is 1[45](\.\d)? mm thick/;
  expect(made.head.doubts.join()).toMatch(DOUBT);
  expect(made.head.doubts.join()).toMatch(/^lh.pial: The file is empty/);

  const spikes = spiking();
  const rows = cap.map(({ name, position }) => [name, ...scale(position, 1e3)].join("\t"));
  writeFileSync(at("cap.tsv"), ["name\tx\ty\tz", ...rows].join("\n"));
  writeFileSync(at("other.nii"), writeNifti(balls([[108, 1]], 0.004)));
  writeFileSync(at("eeg.edf"), writeEdf(CAP_32, spikes.rows, RATE, spikes.marks));
  const keys = { electrodes: "cap.tsv", sources: { grid: 20 }, mri: "other.nii", cortex: undefined, labels: undefined };
  const study = at("study.json");
  writeFileSync(study, JSON.stringify({ ...made, ...keys, landmarks: undefined }));
  writeFileSync(at("cohort.tsv"), "subject\tstudy\none\tstudy.json\n");

  const app = listeningTask();
  await calls.head({ study: await openStudy(study) }, trackedTask(app));
  const checked = await succeed("check", study);
  const analysis = ["--recording", at("eeg.edf"), "--event", "spike"];
  await succeed("localize", study, ...analysis, "--out", at("r.json"));
  await succeed("localize", study, ...analysis, "--out", at("again.json"), "--report", at("r.html"));
  for (const said of [app.warnings.join(), checked, text("r.json"), text("r.html")]) {
    expect(said).toMatch(DOUBT);
    expect(said).toMatch(/other.nii: The MRI does not fit/);
  }
  await succeed("compare", study, study, "--out", at("compared"));
  await succeed("batch", at("cohort.tsv"), "--out", at("batch"));
  for (const said of [text("compared", "comparison.json"), text("batch", "summary.tsv")]) expect(said).toMatch(DOUBT);
});
