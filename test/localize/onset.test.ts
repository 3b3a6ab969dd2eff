import { join } from "node:path";
import { expect, test } from "vitest";
import { milestones } from "../../core/localize/result/result.js";
import { resultInWords } from "../../core/report/words.js";
import { writePeakTable } from "../../core/report/peak-table.js";
import { localizeFiles } from "../../host/localize.js";
import { writeSmallStudy, writeSpikes } from "../app/client.js";
import { listeningTask, scratchFolder } from "../support/run.js";

async function localised(analysis: object, strength?: number) {
  const folder = scratchFolder();
  const study = writeSmallStudy(folder);
  const recording = writeSpikes(join(folder, "spikes.edf"), { strength });
  return localizeFiles({ study, analysis: { recording, uncertainty: false, ...analysis } }, listeningTask());
}

test("an onset that is lost in the noise is said to be, and is in no table", async () => {
  const [clear, faint] = [
    await localised({ events: ["spike"], latency: "onset" }),
    await localised({ events: ["spike"], latency: "onset" }, 0.25),
  ];
  expect([clear, faint].map(({ findings }) => findings[0].onsetLost)).toEqual([false, true]);
  expect(milestones(clear.findings[0]).map(({ name }) => name)).toEqual(["onset", "half rise", "peak"]);
  expect(writePeakTable(clear, ",")).toContain(",onset,");
  expect(writePeakTable(faint, ",")).not.toContain("onset");
  expect(resultInWords(faint)).toContain("at the half rise, as the onset is lost in the noise");
  expect(faint.warnings.join()).toContain("the onset is lost in the noise");
});

test("times are worded to the millisecond", async () => {
  const [instant, seizure] = [
    await localised({ time: 12.1015625 }),
    await localised({ seizure: [10.1015625, 14.299999999999997] }),
  ];
  expect([instant, seizure].map(({ findings }) => findings[0].label)).toEqual(["12.102 s", "seizure at 10.102 s"]);
  expect(resultInWords(seizure)).toContain("10.102 to 14.3 s");
  expect([resultInWords(instant), resultInWords(seizure), ...seizure.warnings].join()).not.toMatch(/\.\d{4}/);
});
