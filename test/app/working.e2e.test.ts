// The everyday edits and mishaps, in the browser, on a head that is solved in a moment.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { icosphere } from "../../core/geometry/icosphere.js";
import { coordinates } from "../../core/report/words.js";
import { CAP_32 } from "../../testbed/eeg.js";
import { offText } from "../../testbed/heads.js";
import { noChromium } from "../support/needs.js";
import { headfield, scratchFolder } from "../support/run.js";
import { lookAt, useBrowser } from "./browser.js";
import { readJson, serve, SPIKE_TIMES, workerOf, writeSmallStudy, writeSpikes } from "./client.js";

describe.skipIf(noChromium())("the app", () => {
  const openWindow = useBrowser();

  test.skipIf(process.platform !== "linux")("outlives a cancelled job and a killed worker", async () => {
    const folder = scratchFolder();
    const service = await serve(folder, writeSmallStudy(folder));
    const user = await openWindow(service.url);
    await user.step("Leadfield").click();
    await user.sees(/about .* of memory/);
    await user.settled();

    // A worker that is held cannot finish first, nor hear that it is cancelled.
    process.kill(workerOf(service, "model"), "SIGSTOP");
    await user.click("Compute the leadfield");
    await user.step("Recording").click();
    await user.click("Next page");
    await user.page.locator('[aria-description="32 traces from 0:10.0"]').waitFor();
    await user.click("Cancel: Computing the leadfield");
    await user.sees("Computing the leadfield was cancelled.");
    await user.reaches("Leadfield", "todo");

    await user.step("Leadfield").click();
    await user.page.getByLabel("Solver").selectOption({ label: "Dense" });
    await user.sees(/unknowns, Dense solver/);
    await user.settled();
    const worker = workerOf(service, "model");
    process.kill(worker, "SIGSTOP");
    await user.click("Compute the leadfield");
    await user.button("Cancel: Computing the leadfield").waitFor();
    process.kill(worker, "SIGKILL");
    await user.sees(/stopped from outside \(SIGKILL\)/);
    await user.click("Try again");
    await user.page.getByRole("img", { name: /^Scalp map, largest at (C3|FC1|CP1|Cz): \+/ }).waitFor();
    await user.page.getByLabel("Show").selectOption({ label: "An electrode's sensitivity" });
    await user.sees("V/(A·m)");
    await user.settled();
    expect((await lookAt(user.page.getByRole("application", { name: "Coronal slice" }))).drawn).toBeGreaterThan(0.05);
  });

  test("is worked by keys alone, and after a crash has every mark, which the command line then uses", async () => {
    const folder = scratchFolder();
    const study = writeSmallStudy(folder);
    const first = await serve(folder, study);
    let user = await openWindow(first.url);
    const press = async (...keys: string[]) => {
      for (const key of keys) await user.page.keyboard.press(key);
    };
    await user.page.getByRole("checkbox", { name: "spike" }).press("Space");
    await user.sees("Average of 8 events");
    await user.page.getByLabel("First trace in view").press("End");
    await press("Home");
    await user.page.getByRole("application", { name: "EEG traces" }).focus();
    await press("n", "m");
    await user.sees("7 marks");
    await press("n", "m", "Control+z", "ArrowDown", "ArrowDown", "b");
    await user.sees("Fp2 marked by you");
    await user.sees("Average of 7 events");
    await user.settled();
    await user.button("Suggest more like these").press("Enter");
    await user.sees("5 suggestions left");
    await user.button("Reject").press("Enter");
    await user.button("Accept").press("Enter");
    await press("Enter");
    await user.sees("9 marks");
    await user.sees("kept for recovery");
    first.child.kill("SIGKILL");
    await user.sees("The connection to headfield is lost");
    expect(readJson(study).analysis.marks).toBeUndefined();

    user = await openWindow((await serve(folder)).url);
    await user.button("Recover").press("Enter");
    await user.sees("9 marks");
    await user.page.reload();
    await user.sees("9 marks");
    await user.savesStudy();
    const { marks, badChannels } = readJson(study).analysis;
    expect(marks.map(({ time }: { time: number }) => Math.round(time))).toEqual(SPIKE_TIMES.slice(1, 10));
    expect(badChannels).toEqual(["Fp2"]);
    await user.button("Find the source").press("Enter");
    expect((await headfield("localize", study, "--out", join(folder, "result.json"))).status).toBe(0);
    await user.sees(`${coordinates(readJson(join(folder, "result.json")).peak)} mm in the head's frame`);

    await press("Alt+1");
    await user.page.getByLabel("skull (S/m)").fill("0.02");
    await press("Enter", "Alt+5");
    await user.reaches("Sources", "stale");
    await user.sees("The study has changed since the source was found");
    await user.click("Undo");
    await user.reaches("Sources", "done");
    writeSpikes(join(folder, "spikes.edf"));
    await user.sees("spikes.edf has changed on the disk");
    await user.reaches("Sources", "stale");
  });

  test("refuses a broken file, takes a dropped one, and shows HTML in a label as text", async () => {
    const folder = scratchFolder();
    const label = "spike <img src=x onerror=document.title=1>";
    const sound = readFileSync(writeSpikes(join(folder, "dropped.edf"), { label }));
    writeFileSync(join(folder, "broken.edf"), sound.subarray(0, 700));
    const user = await openWindow((await serve(folder)).url);
    const { page } = user;
    await user.click(/^I have only an EEG/);
    await user.chooseFile(join(folder, "broken.edf"));
    expect(await page.getByRole("alert").innerText()).toMatch(/^broken\.edf: /);

    await user.click(/^Open a study/);
    await user.chooseFile(writeSmallStudy(folder));
    await user.reaches("Electrodes", "done");
    await page.evaluate((base64) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(
        new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], "<b>night.edf"),
      );
      dispatchEvent(new DragEvent("drop", { dataTransfer }));
    }, sound.toString("base64"));
    await page.getByRole("checkbox", { name: label, checked: true }).waitFor();
    await user.click("Find the source");
    await user.sees(`“${label}”: average of 8 events`);
    await user.click("Next: report");
    await page.frameLocator("iframe").getByText(label).first().waitFor();
    expect(await page.locator("img, b").count()).toBe(0);
    expect(await page.frameLocator("iframe").locator("img, b").count()).toBe(0);
    expect(await page.title()).toMatch(/^• .* \/ study\.json – headfield$/);
    await user.savesStudy();
    const copy = readJson(join(folder, "study.json")).analysis.recording;
    expect(readFileSync(join(folder, copy)).equals(sound)).toBe(true);
  });

  test("finds moved files, repairs a head, opens its skull, places a lesion, and settles landmarks and names", async () => {
    const folder = scratchFolder();
    const study = writeSmallStudy(folder, { names: CAP_32.with(8, "links") });
    const brain = icosphere(2, 0.087);
    brain.vertices.set(brain.vertices.slice(0, 3).map((value) => 1.07 * value));
    writeFileSync(join(folder, "brain.off"), offText(brain));
    mkdirSync(join(folder, "moved"));
    for (const name of ["brain.off", "spikes.edf"]) renameSync(join(folder, name), join(folder, "moved", name));
    const user = await openWindow((await serve(folder, study)).url);
    const { page } = user;
    await user.sees(/brain\.off is no longer there, and 1 more/);
    await user.click("Find it…");
    await user.chooseFile(join(folder, "moved", "brain.off"));
    await user.sees("8 marks");

    await user.step("Head").click();
    await user.button("Show where").waitFor();
    await user.click("Repair the surfaces");
    await user.sees(/largest displacement/);
    await user.reaches("Head", "done");

    const scene = page.getByRole("application", { name: "The head in 3-D" });
    await user.click("Left");
    await user.settled();
    const whole = (await lookAt(scene)).drawn;
    await page.getByLabel("Cutting plane").selectOption({ label: "Axial" });
    await user.settled();
    expect((await lookAt(scene)).drawn).toBeLessThan(0.9 * whole);
    await page.getByLabel("Cutting plane").selectOption({ label: "None" });
    await user.click("Place an opening");
    await scene.click();
    await user.sees("Opening 1");
    await user.click("Place a lesion");
    await page.getByRole("application", { name: "Axial slice" }).click();
    await page.getByLabel("cavity (S/m)").waitFor();
    await page.getByLabel("Filled with").selectOption({ label: "Other tissue" });
    await user.type(page.getByLabel("lesion (S/m)"), "0.6");
    await user.reaches("Electrodes", "done");

    await user.step("Electrodes").click();
    await user.sees("1 channel unmatched");
    await page.getByLabel("Electrode of links").fill("C3");
    await page.keyboard.press("Enter");
    await user.sees("32 template positions");
    await user.click("Pick: Nasion");
    await page.getByRole("application", { name: "The electrodes on the scalp" }).press("ArrowUp");
    await page.keyboard.press("Enter");
    await user.settled();
    await user.savesStudy();
    const { head, landmarks, analysis } = readJson(study);
    expect(head.openings[0].center[0]).toBeCloseTo(-92, -1);
    expect(head.lesions).toEqual([
      { center: [0, 1, 2].map(() => expect.closeTo(0, -1.2)), diameter: 20, filling: "lesion" },
    ]);
    expect(Object.keys(head.tissues)).toEqual(["brain", "skull", "scalp", "lesion"]);
    expect(landmarks.nasion[2]).toBeCloseTo(-100 * Math.sin(Math.PI / 18), -0.5);
    expect(analysis).toEqual({ recording: "moved/spikes.edf", rename: { links: "C3" } });
    const run = await headfield(
      "localize",
      study,
      "--event",
      "spike",
      "--no-uncertainty",
      "--out",
      join(folder, "result.json"),
    );
    expect(run.status, run.stderr).toBe(0);
    expect(readJson(join(folder, "result.json")).channels.used).toContain("C3");
  });
});
