// From the first screen to a saved file, by clicks, on the real service and pipeline.
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { decode } from "fast-png";
import { describe, expect, test } from "vitest";
import { readNpy } from "../../core/formats/binary/npy.js";
import type { Result } from "../../core/localize/result/result.js";
import { coordinates } from "../../core/report/words.js";
import { packagePath } from "../../host/package.js";
import { sharedPath } from "../../testbed/machine.js";
import { noChromium, noShared } from "../support/needs.js";
import { headfield, scratchFolder } from "../support/run.js";
import { lookAt, review, reviewReport, useBrowser, type User } from "./browser.js";
import { serve } from "./client.js";

const LONG_MS = 900_000;
const readResult = (path: string) => JSON.parse(readFileSync(path, "utf8")) as Result;
const numbersOf = ({ findings, channels, settings, head, warnings }: Result) => ({
  findings,
  channels,
  settings,
  head,
  warnings,
});

/** From below, the patient's left is on the right of the screen, and in the slices it is on the left. */
async function expectSourceOnTheLeft(user: User) {
  await user.click("Bottom");
  await user.page.getByLabel("Threshold").fill("0.7");
  await user.settled();
  for (const name of ["The source map on the brain", "Coronal slice", "Axial slice"]) {
    const { drawn, side } = await lookAt(user.page.getByRole("application", { name }));
    expect(drawn, name).toBeGreaterThan(0.1);
    expect(side, name).toBe("L");
  }
}

describe.skipIf(noChromium())("the app", { timeout: LONG_MS }, () => {
  const openWindow = useBrowser();

  test("takes the demo to a report, with the numbers of npm start, and every screen is sound", async () => {
    const folder = scratchFolder();
    const env = { ...process.env, DISPLAY: "", WAYLAND_DISPLAY: "", CI: "true" };
    const { stdout } = await promisify(execFile)(process.execPath, [packagePath("dist/cli.js"), "start"], {
      cwd: folder,
      env,
    });
    expect(stdout).toMatch(/left temporal[^]*Miss: [^]*headfield serve headfield-demo/);
    expect(readFileSync(join(folder, "headfield-demo/report.html"), "utf8")).toContain("EEG source localisation");
    const expected = readResult(join(folder, "headfield-demo/result.json"));

    const user = await openWindow((await serve(folder)).url);
    const { page } = user;
    await user.settled();
    await review(user, "home");
    await user.click(/^Try the demo/);
    await user.reaches("Sources", "done");
    await user.sees(`${coordinates(expected.peak)} mm in MNI`);
    await review(user, "sources");
    await expectSourceOnTheLeft(user);

    const time = page.getByRole("slider", { name: /^Time/ });
    await user.click("peak");
    const { latencies, course } = expected.findings[0];
    await user.sees(`· ${coordinates(course!.find((peak) => peak.time === latencies!.peak)!)} mm`);
    const atPeak = await time.getAttribute("aria-valuenow");
    await time.press("Home");
    await user.sees("nothing above the threshold");
    await user.click("peak");
    await user.click("Play");
    await time.and(page.locator(`:not([aria-valuenow="${atPeak}"])`)).waitFor();
    await user.click("Pause");
    await user.saves("Save a picture…", join(folder, "sources.png"));
    expect(decode(readFileSync(join(folder, "sources.png"))).width).toBeGreaterThan(900);

    await user.click("Next: report");
    await user.saves("Save the report…", join(folder, "report.html"));
    expect(readFileSync(join(folder, "report.html"), "utf8")).toContain(coordinates(expected.peak));
    expect(await page.frameLocator("iframe").locator("body").innerText()).toContain(coordinates(expected.peak));
    await user.saves("Save the numbers (JSON)…", join(folder, "result.json"));
    expect(numbersOf(readResult(join(folder, "result.json")))).toEqual(numbersOf(expected));
    await reviewReport(user);
    for (const name of ["Report", "Head", "Electrodes", "Leadfield", "Recording"]) {
      await user.step(name).click();
      await review(user, name.toLowerCase());
    }
    await user.click("Open…");
    await page.getByRole("dialog").getByRole("option").first().waitFor();
    await review(user, "dialog");
  });

  test.skipIf(noShared())("takes a patient's EEG alone to a report in six actions", async () => {
    const folder = scratchFolder();
    const recording = sharedPath("data/recordings/spikes_left_temporal/spikes.edf");
    const user = await openWindow((await serve(folder)).url);
    await user.click(/^I have only an EEG/);
    await user.chooseFile(recording);
    await user.click("Find the source");
    await user.click("Next: report");
    await user.saves("Save the report…", join(folder, "report.html"));
    expect(user.actions).toBe(6);

    const [out, report] = [join(folder, "cli.json"), join(folder, "cli.html")];
    const run = await headfield(
      "localize",
      "--recording",
      recording,
      "--event",
      "spike",
      "--out",
      out,
      "--report",
      report,
    );
    expect(run.status, run.stderr).toBe(0);
    await user.saves("Save the numbers (JSON)…", join(folder, "app.json"));
    expect(numbersOf(readResult(join(folder, "app.json")))).toEqual(numbersOf(readResult(out)));
    const findingsOf = (path: string) => readFileSync(path, "utf8").match(/<h2>Findings[^]*<h2>Interpretation/)![0];
    expect(findingsOf(join(folder, "report.html"))).toBe(findingsOf(report));
    expect(readResult(out).peak.side).toBe("left");
    await user.step("Sources").click();
    await expectSourceOnTheLeft(user);
  });

  test.skipIf(noShared())(
    "takes a T1 with tracts to the leadfield that the command line gets from its study",
    async () => {
      const folder = scratchFolder();
      const user = await openWindow((await serve(folder)).url);
      await user.click(/^I have an MRI/);
      await user.chooseFile(sharedPath("data/mri/colin27_T1_2mm_spm.nii"));
      await user.click("Add tracts or tensors…");
      await user.chooseFile(sharedPath("data/dti/mni_hcp1065/hcp1065_fifth.tck"));
      // Thick tubes are bundled into fewer wires, which are solved several times as fast.
      await user.type(user.page.getByLabel("Radius (mm)"), "3");
      await user.sees(/as [\d,]+ wires/);
      await user.settled();
      expect((await lookAt(user.page.getByRole("application", { name: "The head in 3-D" }))).drawn).toBeGreaterThan(
        0.1,
      );
      await user.click("Next: electrodes");
      await user.click("Next: leadfield");
      await user.sees(/about .* GB of memory/);
      await user.click("Compute the leadfield");
      await user.saves("Export…", join(folder, "app.npy"));
      await user.saves("Save", join(folder, "patient", "study.json"));

      const run = await headfield("leadfield", join(folder, "patient", "study.json"), "--out", join(folder, "cli.npy"));
      expect(run.status, run.stderr).toBe(0);
      const [ours, theirs] = ["app.npy", "cli.npy"].map((name) => readFileSync(join(folder, name)));
      expect(readNpy(ours, "app.npy").shape[1]).toBeGreaterThan(3 * 5000);
      expect(ours.equals(theirs)).toBe(true);
      expect(readFileSync(join(folder, "patient", "study.json"), "utf8")).toMatch(
        /"study-files\/head-\w+\/scalp[^]*"fibers"/,
      );
    },
  );
});
