import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { noChromium } from "../support/needs.js";
import { scratchFolder } from "../support/run.js";
import { useBrowser } from "./browser.js";
import { serve } from "./client.js";

describe.skipIf(noChromium())("a dialog for a recording", () => {
  const openWindow = useBrowser();

  test("lists folders and recordings, and all files when asked", async () => {
    const folder = scratchFolder();
    const patient = join(folder, "patient");
    mkdirSync(join(patient, "mri"), { recursive: true });
    for (const name of ["NIGHT.EDF", "letter.pdf"]) writeFileSync(join(patient, name), "");
    const user = await openWindow((await serve(folder)).url);
    await user.click(/^I have only an EEG/);
    await user.chooseFile(patient);
    const listed = () => user.page.getByRole("listbox", { name: "Files" }).getByRole("option").allInnerTexts();
    await user.sees("NIGHT.EDF");
    expect(await listed()).toEqual(["mri/", "NIGHT.EDF"]);
    await user.page.getByLabel("Type of file").selectOption({ label: "All files" });
    expect(await listed()).toEqual(["mri/", "letter.pdf", "NIGHT.EDF"]);
  });
});
