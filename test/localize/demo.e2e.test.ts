import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runDemo } from "../../host/demo.js";
import { localizeFiles } from "../../host/localize.js";
import { listeningTask, scratchFolder } from "../support/run.js";

test("the demo finds its focus, and leaves files that it can run again", async () => {
  const folder = scratchFolder();
  const { miss, result } = await runDemo(folder, listeningTask());
  expect(miss).toBeLessThan(0.008);
  expect([result.events, result.space, result.channels.leftOut.length]).toEqual([30, "MNI", 2]);
  expect(result.peak.place).toMatch(/^left temporal lobe/);
  expect(readdirSync(folder)).toEqual(["report.html", "result.json", "spikes.edf", "study.json"]);
  const again = await localizeFiles(
    { study: join(folder, "study.json"), analysis: { uncertainty: false } },
    listeningTask(),
  );
  expect(again.peak).toEqual(result.peak);
});

test("the demo replaces nobody's study", async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "study.json"), "{}");
  await expect(runDemo(folder, listeningTask())).rejects.toThrow(/would replace this file/);
});
