import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeEdf } from "../../core/formats/recordings/edf/writer.js";
import { writeNifti } from "../../core/formats/volumes/nifti-writer.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { scale } from "../../core/geometry/vector.js";
import { openStudy } from "../../host/service/documents.js";
import { calls } from "../../host/service/worker/head.js";
import { trackedTask } from "../../host/service/worker/tracked-task.js";
import { CAP_32 } from "../../testbed/eeg.js";
import { freeSurferSurface, mgh } from "../anatomy/encoders.js";
import { balls } from "../anatomy/support.js";
import { cap, RATE, spiking } from "../localize/scene.js";
import { headfield, listeningTask, scratchFolder } from "../support/run.js";
import { T1 } from "./support.js";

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
