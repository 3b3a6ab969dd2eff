// Nothing that is typed is misread.
import { copyFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { noChromium } from "../support/needs.js";
import { scratchFolder } from "../support/run.js";
import { useBrowser } from "./browser.js";
import { readJson, serve, writeSmallStudy } from "./client.js";

describe.skipIf(noChromium())("what is typed", () => {
  const openWindow = useBrowser();

  test("into a field is the number that is meant, or stays with the reason why it is refused", async () => {
    const folder = scratchFolder();
    const study = writeSmallStudy(folder, {}, { analysis: { recording: "spikes.edf", band: [1, 40] } });
    const user = await openWindow((await serve(folder, study)).url);
    const { page } = user;
    const keys = async (label: string, text: string) => {
      await page.getByLabel(label).clear();
      await page.keyboard.type(`${text}\n`);
    };
    await user.step("Head").click();
    await keys("skull (S/m)", "0,02");
    await keys("brain (S/m)", "0,3");
    for (const [tissue, text] of [
      ["brain", "0"],
      ["skull", "0"],
      ["scalp", "-1"],
    ])
      await keys(`${tissue} (S/m)`, text);
    await user.click("Place a lesion");
    await user.sees("Click the middle of the lesion");
    await page.keyboard.press("Escape");
    await user.gone("Click the middle of the lesion");
    await user.click("Place a lesion");
    await page.getByRole("application", { name: "Axial slice" }).click();
    await keys("Diameter (mm)", "12,5");
    await keys("Lesion 1, x in mm", "−7,5");
    await user.settled();
    expect(await page.getByRole("alert").allInnerTexts()).toEqual(
      ["0.3", "0.02", "0.33"].map((kept) => `Give a number above 0. Until then it stays ${kept}.`),
    );
    await user.shows("Head", "!");
    for (const tissue of ["brain", "skull", "scalp"]) await page.getByLabel(`${tissue} (S/m)`).press("Escape");
    await user.shows("Head", "✓");

    await user.step("Electrodes").click();
    await user.click("Pick: Nasion");
    await page.keyboard.press("Escape");
    await user.gone("Click the dip");
    await user.step("Sources").click();
    await page.getByText("Method and filter").click();
    await keys("Low edge", "45");
    await user.sees("at most 39.9");
    await keys("High edge", "0");
    await user.gone("at most 39.9");
    await keys("Low edge", "0");
    await user.step("Recording").click();
    await user.type(page.getByLabel("Go to a time"), "noon");
    await user.sees("is no time");
    await user.type(page.getByLabel("Go to a time"), "12,102");
    await user.gone("is no time");
    await page.getByLabel("Localise").selectOption({ label: "A seizure's rhythm" });
    expect(await page.getByLabel("From (s)").inputValue()).toBe("12.102");
    await keys("To (s)", "13,402");
    await user.sees("Write 13.402 or 13402, whichever is meant");
    await keys("From (s)", "0,1");
    await keys("To (s)", "1,4");
    await keys("From (s)", "10,2");
    await user.savesStudy();
    expect(readJson(study)).toMatchObject({
      head: { tissues: { brain: 0.3, skull: 0.02, scalp: 0.33 }, lesions: [{ diameter: 12.5, center: { 0: -7.5 } }] },
      analysis: { band: [0, 0], seizure: [10.2, 11.5] },
    });
  });

  test("as a conductivity of 0 in a study's file, or is left out there, is blamed on that, and leads to its field", async () => {
    for (const tissue of ["brain", "skull", "scalp"]) {
      const folder = scratchFolder();
      const study = writeSmallStudy(folder, {}, { analysis: undefined });
      const json = readJson(study);
      json.head.tissues[tissue] = tissue === "scalp" ? undefined : 0;
      writeFileSync(study, JSON.stringify(json));
      const user = await openWindow((await serve(folder, study)).url);
      await user.seesInView(new RegExp(`tissue "${tissue}"( has a conductivity of 0|, but the tissues are)`));
      await user.shows("Head", "!");
      if (tissue === "brain") await user.reaches("Electrodes", "failed");
      expect(await user.button("Repair the surfaces").count()).toBe(0);
      await user.click("Set the conductivities");
      await user.page.locator("[data-setting='head.tissues'] :focus").waitFor();
      await user.type(user.page.getByLabel(`${tissue} (S/m)`), "0,1");
      await user.shows("Head", "✓");
    }
  });

  test("as a file's name gets its ending, and no file holds what its name denies", async () => {
    const folder = scratchFolder();
    const analysis = { recording: "spikes.edf", events: ["spike"], uncertainty: false };
    const study = writeSmallStudy(folder, {}, { analysis });
    const user = await openWindow((await serve(folder, study)).url);
    const names = async (button: string, typed: string, saved: string, refused?: string) => {
      await user.click(button);
      if (refused) await user.chooseFile(refused).then(() => user.sees("This cannot be saved as a"));
      await user.chooseFile(typed);
      await user.sees(`Saved ${join(folder, saved)}`);
    };
    await user.reaches("Sources", "done");
    // Results go beside the study, and not where an input was last looked for.
    writeSmallStudy(join(folder, "another patient"));
    await user.step("Head").click();
    await user.click("Add tracts or tensors…");
    await user.chooseFile(join(folder, "another patient", "brain.off"));
    await user.page.getByRole("alert").waitFor();
    await user.step("Sources").click();
    await names("Save a picture…", "a", "a.png", "a.jpg");
    await user.click("Next: report");
    await names("Save the report…", "report v1.2", "report v1.2.html", "report.pdf");
    await user.step("Leadfield").click();
    await user.page.getByLabel("Export for").selectOption({ label: "MNE" });
    await names("Export…", "patient", "patient-fwd.fif");
    await names("Save as…", "Smith J. 2026", "Smith J. 2026.json");
    expect(readdirSync(folder).filter((name) => /jpg|pdf/.test(name))).toEqual([]);

    // Version 0.1 left such a name as it was.
    copyFileSync(study, join(folder, "Jones B. 2025"));
    for (const name of ["Jones B. 2025", "Smith J. 2026.json"]) {
      await user.click("Open…");
      await user.chooseFile(name);
      await user.page.getByRole("banner").getByText(name).waitFor();
    }
  });
});
