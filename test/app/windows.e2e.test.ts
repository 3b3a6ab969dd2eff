// Nothing old is shown as current, and nothing is lost, whatever happens around the window.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import type { Bridge, FileQuestion } from "../../electron/bridge.js";
import { noChromium } from "../support/needs.js";
import { headfield, scratchFolder } from "../support/run.js";
import { useBrowser } from "./browser.js";
import { readJson, serve, workerOf, writeSmallStudy, writeSpikes } from "./client.js";

describe.skipIf(noChromium())("the app", () => {
  const openWindow = useBrowser();

  test("goes on after a reload in a job, and hides its result at every change that bears on it", async () => {
    const folder = scratchFolder();
    const analysis = { recording: "spikes.edf", events: ["spike"], uncertainty: false };
    const user = await openWindow((await serve(folder, writeSmallStudy(folder, {}, { analysis }))).url);
    const { page } = user;
    await user.button(/^Cancel: /).waitFor();
    await user.sees("You can look at the other steps meanwhile");
    await page.reload();
    await user.reaches("Sources", "done");

    const changes: [step: string, change: () => Promise<unknown>][] = [
      ["Head", () => user.type(page.getByLabel("Grid of sources"), "15")],
      ["Electrodes", () => user.type(page.getByLabel("Nasion, z in mm"), "-30")],
      ["Leadfield", () => page.getByLabel("Formulation").selectOption({ label: "Indirect" })],
      ["Recording", () => user.click(/^Remove the mark/)],
    ];
    for (const [step, change] of changes) {
      await user.step(step).click();
      await change();
      await user.reaches("Sources", "stale");
      await user.click("Undo");
      await user.reaches("Sources", "done");
    }
    await page.getByLabel("Montage").selectOption({ label: "Longitudinal bipolar" });
    await user.settled();
    expect(await user.step("Sources").getAttribute("data-status"), "the display bears on no result").toBe("done");

    // What was found in one recording says nothing of the next.
    await user.click("Open…");
    await user.chooseFile(writeSpikes(join(folder, "flat.edf"), { flat: "P3" }));
    await user.sees("P3 flat");
    await user.click("Open…");
    await user.chooseFile(writeSpikes(join(folder, "other.edf"), { label: "blink" }));
    await user.sees("other.edf takes the place of flat.edf");
    await page.getByRole("checkbox", { name: "blink" }).waitFor();
    expect(await page.getByText("P3 flat").count()).toBe(0);
  });

  test("keeps the work of two windows apart, and saves the display with the study", async () => {
    const folder = scratchFolder();
    const study = writeSmallStudy(folder);
    const { url } = await serve(folder, study);
    const first = await openWindow(url);
    await first.page.getByLabel("Page", { exact: true }).selectOption({ label: "5 s" });
    await first.page.getByLabel("Page", { exact: true }).press("ArrowRight");
    await first.page.locator('[aria-description="32 traces from 0:05.0"]').waitFor();
    await first.sees("kept for recovery");

    const second = await openWindow(url, { beside: first });
    await second.sees("open in another window too");
    await second.click(/^Remove the mark/);
    await first.click("Save");
    await first.sees(/^Saved /);
    expect(readJson(study).display).toEqual({ page: 5 });
    await second.click("Save");
    await second.sees("This study was changed elsewhere");
    await second.chooseFile("second.json");
    await second.sees(/^Saved /);
    expect([study, join(folder, "second.json")].map((path) => readJson(path).analysis.marks?.length)).toEqual([
      undefined,
      7,
    ]);

    await first.page.reload();
    await first.click("Next page");
    await first.page.locator('[aria-description="32 traces from 0:05.0"]').waitFor();
    expect((await headfield("check", study)).status).toBe(0);
  });

  test.skipIf(process.platform !== "linux")(
    "opens a study with Windows's paths while a solver is at work",
    async () => {
      const folder = scratchFolder();
      const service = await serve(folder, writeSmallStudy(folder));
      const other = writeSmallStudy(join(folder, "windows"), {}, { analysis: { recording: "eeg\\night.edf" } });
      mkdirSync(join(folder, "windows", "eeg"));
      writeSpikes(join(folder, "windows", "eeg", "night.edf"), { label: "IED" });
      const user = await openWindow(service.url);
      await user.step("Leadfield").click();
      await user.sees(/about .* of memory/);
      await user.settled();
      process.kill(workerOf(service, "model"), "SIGSTOP");
      await user.click("Compute the leadfield");
      await user.click("Open…");
      await user.chooseFile(other);
      await user.page.getByRole("checkbox", { name: "IED" }).waitFor();
      await user.shows("Electrodes", "✓");
    },
  );

  test("takes its files and commands from Electron's bridge, and sees a side file that the study does not name", async () => {
    const folder = scratchFolder();
    writeSpikes(join(folder, "sub-1_eeg.edf"));
    const describeT7 = (status: string) =>
      writeFileSync(join(folder, "sub-1_channels.tsv"), `name\ttype\tstatus\nT7\tEEG\t${status}\n`);
    describeT7("good");
    const study = writeSmallStudy(folder, {}, { analysis: { recording: "sub-1_eeg.edf" } });
    const questions: FileQuestion[] = [];
    const user = await openWindow((await serve(folder)).url, {
      async prepare(page) {
        await page.exposeFunction("ask", (question: FileQuestion) => {
          questions.push(question);
          return [question.mode === "save" ? join(folder, "copy.headfield") : study];
        });
        await page.addInitScript(() => {
          const headfieldShell: Bridge = {
            chooseFiles: (question) => window.ask(question),
            pathOf: () => "",
            onMenu: (listener) => (window.menu = listener),
            onOpen() {},
          };
          Object.assign(window, { headfieldShell });
        });
      },
    });
    await user.click(/^Open a study/);
    await user.sees("8 marks");
    await user.page.evaluate(() => window.menu("saveAs"));
    await user.sees(/^Saved /);
    expect(questions.map(({ mode }) => mode)).toEqual(["open", "save"]);
    expect(questions[1].path).toBe(study);
    expect(readJson(join(folder, "copy.headfield"))).toEqual(readJson(study));

    await user.settled();
    describeT7("bad");
    await user.sees("sub-1_channels.tsv has changed on the disk");
    await user.sees("T7 marked bad in the recording");
  });
});
