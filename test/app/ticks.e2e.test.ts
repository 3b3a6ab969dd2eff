// A tick means that all is well. Anything else has its reason in view, with the control that mends it.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readVolume } from "../../core/formats/volumes/index.js";
import { writeNifti } from "../../core/formats/volumes/nifti-writer.js";
import { matrixOf } from "../../core/geometry/matrix3.js";
import { add } from "../../core/geometry/vector.js";
import { templateStudy } from "../../core/study/read.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { withPaths } from "../../host/service/study-paths.js";
import { TEMPLATE_FOLDER } from "../../host/template.js";
import { CAP_32, sphereCap } from "../../testbed/eeg.js";
import { dicomSeries } from "../anatomy/encoders.js";
import { noChromium } from "../support/needs.js";
import { scratchFolder } from "../support/run.js";
import { lookAt, useBrowser } from "./browser.js";
import { readJson, serve, SPIKE_TIMES, writeSmallStudy, writeSpikes, writeTwoTypes } from "./client.js";

describe.skipIf(noChromium())("a step", () => {
  const openWindow = useBrowser();

  test("of electrodes has no tick for a mirrored or ill-fitting cap, or for a name that is taken", async () => {
    const folder = scratchFolder();
    const capFile = (name: string, [x, y, z]: number[]) => {
      const rows = sphereCap(CAP_32).map(({ name, position: p }) => [name, x * p[0], y * p[1], z * p[2]].join("\t"));
      writeFileSync(join(folder, name), ["name\tx\ty\tz", ...rows].join("\n"));
      return join(folder, name);
    };
    const user = await openWindow((await serve(folder, writeSmallStudy(folder))).url);
    const { page } = user;
    const opens = (button: string, path: string) => user.click(button).then(() => user.chooseFile(path));
    await user.step("Electrodes").click();
    await user.shows("Electrodes", "✓");

    await opens("Open measured positions…", capFile("mirrored.tsv", [-1e3, 1e3, 1e3]));
    await user.seesInView("The file is a mirror image of a head");
    await user.shows("Electrodes", "!");
    await opens("Open other positions…", capFile("small.tsv", [850, 850, 850]));
    await user.seesInView("too small to be this one");
    await user.shows("Electrodes", "!");
    await user.click("Turn, shift and scale them");
    await user.shows("Electrodes", "✓");

    await opens("Open measured positions…", capFile("cm.tsv", [100, 100, 100]));
    await user.seesInView("They would fit if read as cm.");
    await user.click("Read them in cm");
    await user.shows("Electrodes", "✓");

    await page.getByLabel("Rename", { exact: true }).selectOption({ label: "Fp1" });
    await user.type(page.getByLabel("Electrode of Fp1"), "T3");
    await user.seesInView("now name one electrode");
    await user.shows("Electrodes", "!");
    await user.click("Rename channels");
    await page.keyboard.press("Control+a");
    await page.keyboard.press("Delete");
    await page.keyboard.press("Enter");
    await user.shows("Electrodes", "✓");
  });

  test("of electrodes can mend positions that come with the recording, and the copy's warnings change no study", async () => {
    const folder = scratchFolder();
    const study = writeSmallStudy(folder, {}, { analysis: { recording: "sub-1_eeg.edf" } });
    writeSpikes(join(folder, "sub-1_eeg.edf"));
    const rows = sphereCap(CAP_32).map(({ name, position }) => [name, ...position.map((x) => 850 * x)].join("\t"));
    writeFileSync(join(folder, "sub-1_electrodes.tsv"), ["name\tx\ty\tz", ...rows].join("\n"));
    const user = await openWindow((await serve(folder, study)).url);
    await user.step("Electrodes").click();
    await user.click("Turn, shift and scale them");
    await user.shows("Electrodes", "✓");
    await user.savesStudy();
    expect(readJson(study).electrodes).toEqual({ file: "sub-1_electrodes.tsv", align: "scaled" });

    await user.step("Compare").click();
    await user.type(user.page.getByLabel("skull (S/m)"), "80");
    await user.click("Compare the two");
    await user.seesInView("unlike any living tissue");
    expect(await user.button("Set the conductivities").count()).toBe(0);
  });

  test("of the built-in head takes burr holes in the temples, but has no tick for a high ear or an image that is off", async () => {
    const folder = scratchFolder();
    const { mri } = (await templateStudy(nodeFiles, TEMPLATE_FOLDER)).anatomy;
    const image = await readVolume(nodeFiles, mri!, quietTask);
    const shifted = { ...image, toWorld: { ...image.toWorld, shift: add(image.toWorld.shift, [0, 0.029, 0]) } };
    writeFileSync(join(folder, "off.nii"), writeNifti(shifted));
    const openings = [
      [-56, 21, -25],
      [-66, 0, -30],
      [60, 18, -25],
    ].map((center, k) => ({ center, diameter: [3, 14, 20][k] }));
    const surfaces = readJson(join(TEMPLATE_FOLDER, "study.json"));
    const study = withPaths(surfaces, (path) => join(TEMPLATE_FOLDER, path));
    writeFileSync(
      join(folder, "study.json"),
      JSON.stringify({ ...study, head: { ...(study.head as object), openings }, cortex: undefined }),
    );
    const user = await openWindow((await serve(folder, join(folder, "study.json"))).url);
    const { page } = user;
    const opens = (button: string, path: string) => user.click(button).then(() => user.chooseFile(path));
    await user.shows("Head", "✓");
    await user.sees(/^Opening 3$/);

    await opens("Add tracts or tensors…", join(folder, "off.nii"));
    await user.sees(/as a T1 or an FA map is, and holds no tracts/);
    expect(await user.button("Undo").isDisabled()).toBe(true);
    await user.step("Electrodes").click();
    await user.gone("holds no tracts");
    await user.step("Head").click();
    await opens("Open…", join(folder, "off.nii"));
    await user.seesInView("The MRI does not fit the head's surfaces");
    await user.shows("Head", "!");
    await opens("Open another image…", mri!);
    await user.shows("Head", "✓");

    await user.step("Electrodes").click();
    await user.shows("Electrodes", "✓");
    const height = page.getByLabel("Left ear, z in mm");
    await user.type(height, String(Number(await height.inputValue()) + 60));
    await user.seesInView(/The left ear point .* mostly too high/);
    await user.shows("Electrodes", "!");
    await user.click("Pick the landmarks");
    await page.locator("[data-setting=landmarks] :focus").waitFor();
  });

  test("of the recording has no tick for a wrong unit, and its traces can still be read", async () => {
    const folder = scratchFolder();
    const study = writeSmallStudy(folder);
    const header = readFileSync(join(folder, "spikes.edf"), "latin1");
    const user = await openWindow((await serve(folder, study)).url);
    const sensitivity = async () => {
      await user.settled();
      return parseFloat(await user.page.getByLabel("Sensitivity").locator(":checked").innerText());
    };
    await user.sees("8 marks");
    const usual = await sensitivity();
    for (const [unit, factor] of [
      ["mV", 1e3],
      ["nV", 1e-3],
    ] as const) {
      writeFileSync(join(folder, `${unit}.edf`), header.replaceAll("uV      ", `${unit}      `), "latin1");
      await user.click("Open…");
      await user.chooseFile(join(folder, `${unit}.edf`));
      await user.seesInView(new RegExp(`^${unit}.edf: .*may state the wrong unit`));
      await user.shows("Recording", "!");
      await expect.poll(async () => (await sensitivity()) / factor, { timeout: 60_000 }).toBeCloseTo(usual);
    }
  });

  test("of sources speaks of the type that is shown, and an export says what it has to", async () => {
    const folder = scratchFolder();
    const analysis = { recording: "spikes.edf", events: ["spike L", "spike R"], uncertainty: false };
    const study = writeSmallStudy(folder, {}, { analysis });
    writeTwoTypes(join(folder, "spikes.edf"), { more: [{ time: 0.01, duration: 0, label: "spike L" }] });
    const user = await openWindow((await serve(folder, study)).url);
    const { page } = user;
    await user.reaches("Sources", "done");
    await user.shows("Sources", "!");
    for (const [shown, other] of [
      ["R", "L"],
      ["L", "R"],
    ]) {
      await page.getByRole("combobox", { name: "Finding" }).selectOption({ label: `spike ${shown}` });
      await user.step("Sources").getByText(`spike ${shown}: `).waitFor();
      const warnings = (await page.locator(".notice.warning").allInnerTexts()).join("\n");
      expect(warnings).toContain(`"spike ${shown}": only 8 events`);
      expect(warnings).not.toContain(`spike ${other}`);
    }

    await user.step("Leadfield").click();
    await user.seesInView(/of 847 sources are flagged/);
    await user.shows("Leadfield", "!");
    await user.click("Show these sources");
    await user.settled();
    expect((await lookAt(page.getByRole("application", { name: "Axial slice" }))).warm).toBeGreaterThan(500);

    await user.step("Head").click();
    await user.click("Place an opening");
    await page.getByRole("application", { name: "The head in 3-D" }).click();
    await user.step("Leadfield").click();
    await user.click("Compute the leadfield");
    await page.getByLabel("Export for").selectOption({ label: "OpenMEEG" });
    await user.saves("Export…", join(folder, "gain.mat"));
    await user.seesInView("So the head's geometry is not written");
  });

  test("of sources offers no onset that is lost in the noise, and a picture holds its whole caption", async () => {
    const folder = scratchFolder();
    const label = `spike ${"of a very long name ".repeat(12)}`.trim();
    const analysis = {
      recording: "spikes.edf",
      events: [label],
      uncertainty: false,
      marks: SPIKE_TIMES.map((time) => ({ time, label })),
    };
    const user = await openWindow((await serve(folder, writeSmallStudy(folder, { strength: 0.2 }, { analysis }))).url);
    const { page } = user;
    await user.sees("Onset lost in the noise");
    await user.settled();
    expect(await page.locator("button.moment").allTextContents()).toEqual(["half rise", "peak"]);

    await page.evaluate(() => {
      const { fillText } = CanvasRenderingContext2D.prototype;
      Object.assign(window, { captions: [] });
      CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
        if (!this.canvas.isConnected)
          window.captions.push([text, x + this.measureText(text).width <= this.canvas.width]);
        fillText.call(this, text, x, y);
      };
    });
    await user.saves("Save a picture…", join(folder, "sources.png"));
    const lines: [string, boolean][] = await page.evaluate(() => window.captions);
    expect(lines.filter(([, fits]) => !fits)).toEqual([]);
    expect(lines.map(([text]) => text).join(" ")).toContain(`“${label}” ${await page.locator(".caption").innerText()}`);
  });

  test("offers the series of a DICOM folder, and the order of tensors, as buttons", async () => {
    const folder = scratchFolder();
    const toWorld = { linear: matrixOf((i, j) => (i === j ? 0.005 : 0)), shift: [-0.11, -0.11, -0.11] as const };
    const ball = (level: number) => ({
      size: [45, 45, 45] as const,
      frames: 1,
      toWorld,
      values: Float32Array.from({ length: 45 ** 3 }, (_, i) =>
        Math.hypot((i % 45) - 22, (Math.floor(i / 45) % 45) - 22, Math.floor(i / 2025) - 22) < 20 ? level : 0,
      ),
    });
    mkdirSync(join(folder, "scan"));
    for (const [series, description] of [
      [2, "t1 pre"],
      [3, "t1 gd"],
    ] as const)
      dicomSeries(ball(100 * series), { series, description }).forEach((bytes, k) =>
        writeFileSync(join(folder, "scan", `${series}-${k}`), bytes),
      );
    const study = writeSmallStudy(folder, {}, { analysis: undefined });
    const user = await openWindow((await serve(folder, study)).url);
    await user.settled();
    await user.click("Or a folder of DICOM files…");
    await user.chooseFile(join(folder, "scan"));
    await user.seesInView("It is not clear which series is the T1");
    expect(await user.page.getByRole("alert").innerText()).not.toContain("--");
    await user.click(/^Use series 3/);
    // A ball is no head, and the other series stays on offer.
    await user.gone("It is not clear");
    await user.button(/^Use series 2/).waitFor();
    expect(await user.button(/^Use series 3/).count()).toBe(0);

    // As the image to draw on, which a study can name only as a file.
    await user.click("Close");
    writeFileSync(study, JSON.stringify({ ...readJson(study), mri: "scan" }));
    await user.page.locator("button.item").click();
    await user.click(/^Use series 3/);
    await user.sees("series-3.nii is used as the image to draw on");
    await user.shows("Head", "✓");

    const tensor = [1.7e-3, 0, 0, 0.3e-3, 0, 0.3e-3];
    const values = Float32Array.from(tensor.flatMap((value) => [...ball(value).values]));
    writeFileSync(join(folder, "tensors.nii"), writeNifti({ ...ball(0), frames: 6, values }));
    await user.click("Add tracts or tensors…");
    await user.chooseFile(join(folder, "tensors.nii"));
    await user.seesInView("It does not say in which order");
    await user.click("Use the order of fsl");
    await user.savesStudy();
    expect(readJson(study).head.diffusion).toEqual({ file: "tensors.nii", order: "fsl" });
  });
});
