// No output gives a place or a percentage under a verdict that has none.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { CAP_32 } from "../../testbed/eeg.js";
import { lookAt, review, useBrowser } from "../app/browser.js";
import { serve, writeSmallStudy } from "../app/client.js";
import { noChromium } from "../support/needs.js";
import { headfield, scratchFolder } from "../support/run.js";

const A_PLACE = /hemisphere|midline|\d %|\(−?-?\d+, /;
const popStudy = (folder: string) =>
  writeSmallStudy(
    folder,
    { pop: "T7" },
    { electrodes: { montage: CAP_32 }, analysis: { recording: "spikes.edf", events: ["spike"] } },
  );

test("the command, the report and the tables lead with the verdict on a pop, and name no place", async () => {
  const folder = scratchFolder();
  const [out, report, table, map] = ["r.json", "r.html", "peaks.tsv", "map.nii"].map((name) => join(folder, name));
  const run = await headfield(
    "localize",
    popStudy(folder),
    "--out",
    out,
    "--report",
    report,
    "--map",
    table,
    "--map",
    map,
  );
  expect(run.stdout).toMatch(/^spike: average of 8 events.*\n {2}verdict: artefact\. .* T7 .*\n$/);
  expect(run.stdout + run.stderr).not.toMatch(/hemisphere|midline|dipole at the peak/);
  expect(run.stderr).toMatch(/map\.nii: The verdict on "spike" is artefact/);

  const result = JSON.parse(readFileSync(out, "utf8"));
  const [finding] = result.findings;
  expect([result.verdict, result.reason]).toEqual(["artefact", finding.reason]);
  expect([result.peak.position.length, finding.uncertainty.places]).toEqual([3, []]);
  expect(JSON.stringify(result.findings)).not.toMatch(/"(place|side|likely)"/);

  const [summary, ...pages] = readFileSync(report, "utf8").split("<section>").slice(1);
  expect(summary).toContain(`<strong>Artefact</strong><p class="reason">${finding.reason}`);
  expect(summary.replace(/<h2>Warnings.*<h2>Acquisition/s, "")).not.toMatch(A_PLACE);
  expect(pages.map((page) => /^<h2>[^<]*/.exec(page)![0])).toEqual([
    expect.stringContaining("EEG"),
    expect.stringContaining("Methods"),
  ]);
  expect(readFileSync(table, "utf8").split("\n")[1]).toMatch(/sloreta\t{10}8\tartefact$/);
});

test("a cohort's summary has the verdict, and no coordinates", async () => {
  const folder = scratchFolder();
  popStudy(folder);
  writeFileSync(join(folder, "cohort.tsv"), "subject\tstudy\na\tstudy.json\n");
  await headfield("batch", join(folder, "cohort.tsv"), "--out", join(folder, "out"));
  const [names, cells] = readFileSync(join(folder, "out", "summary.tsv"), "utf8")
    .split("\n")
    .map((line) => line.split("\t"));
  const row = Object.fromEntries(names.map((name, i) => [name, cells[i]]));
  expect(row).toMatchObject({ status: "done", verdict: "artefact", x_mm: "", place: "", goodness_of_fit: "" });
});

describe.skipIf(noChromium())("the app", () => {
  const openWindow = useBrowser();

  test("leads with the verdict, and draws the map only when asked", async () => {
    const folder = scratchFolder();
    const user = await openWindow((await serve(folder, popStudy(folder))).url);
    const { page } = user;
    await user.reaches("Sources", "done");
    await user.step("Sources").click();
    await user.sees("Artefact: no place is given");
    await review(user, "an artefact");
    const finding = await page.getByRole("region", { name: "Finding" }).innerText();
    expect(finding).toMatch(/^Artefact\n.* T7 /s);
    expect(finding + (await user.step("Sources").innerText())).not.toMatch(A_PLACE);

    const brain = page.getByRole("application", { name: "The source map on the brain" });
    await user.click("Top");
    await user.settled();
    expect((await lookAt(brain)).side).toBe("none");
    await page.getByLabel("Draw the map anyway").check();
    await page.getByLabel("Threshold").fill("0.5");
    await user.settled();
    expect((await lookAt(brain)).side).toBe("L");
  });
});
