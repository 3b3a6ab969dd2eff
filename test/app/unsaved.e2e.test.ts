// Unsaved work is never lost, and no file is replaced unasked.
import { chmodSync, existsSync, readFileSync, renameSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { noChromium } from "../support/needs.js";
import { scratchFolder } from "../support/run.js";
import { useBrowser, type User } from "./browser.js";
import { crash, draftsIn, readJson, serve, writeSmallStudy } from "./client.js";

async function removeMark(user: User, left: number) {
  await user.click(/^Remove the mark/);
  await user.sees(`${left} marks`);
  await user.sees("Not saved, kept for recovery");
}

describe.skipIf(noChromium())("unsaved work", () => {
  const openWindow = useBrowser();

  test("that one tab has gone on with is what another recovers, and cannot be discarded from a stale list", async () => {
    const folder = scratchFolder();
    const { url } = await serve(folder, writeSmallStudy(folder));
    const a = await openWindow(url);
    await removeMark(a, 7);
    await a.page.reload();
    await a.sees("7 marks");
    await a.click("Close");
    await a.button("Recover").waitFor();
    const b = await openWindow(url, { beside: a });
    await b.click("Recover them");
    await removeMark(b, 6);

    await a.button("Discard").dblclick();
    await a.click("Discard for good?");
    await a.sees("That work is open in another window. It was not discarded.");
    await b.click("Close");
    await a.page.reload();
    await a.button("Recover").waitFor();
    await b.click("Recover");
    await removeMark(b, 5);
    await b.click("Close");
    await b.button("Recover").waitFor();
    await a.click("Recover");
    await a.sees("5 marks");
    await a.settled();
    expect(draftsIn(folder).map(({ study }) => study.analysis!.marks!.length)).toEqual([5]);
  });

  test("is offered after a restart beside its old tab, by its patient, and that tab shows the study that is served", async () => {
    const folder = scratchFolder();
    const [smith, jones] = ["smith", "jones"].map((name) => writeSmallStudy(join(folder, name)));
    const first = await serve(folder, smith);
    const old = await openWindow(first.url);
    await removeMark(old, 7);
    const restart = await crash(first);
    await old.sees("The connection to headfield is lost");
    await old.click(/^Remove the mark/);
    await old.sees("Your latest change is not kept");
    await old.click("Close");
    await old.sees("neither saved nor kept");
    await old.click("Cancel");

    const { url } = await restart(folder, jones);
    const fresh = await openWindow(url, { beside: old });
    await removeMark(fresh, 7);
    await fresh.click("Close");
    await expect
      .poll(() => fresh.page.locator(".item:has(.primary) strong").allInnerTexts())
      .toEqual(["jones / study.json", "smith / study.json"]);

    await old.page.goto(url.href);
    await old.page.getByRole("banner").getByText("jones / study.json").waitFor();
    expect(draftsIn(folder).map(({ path, study }) => [path, study.analysis!.marks!.length])).toEqual([
      [smith, 6],
      [jones, 7],
    ]);
  });

  test("is saved where its study has moved to, and a recent study that has moved is found", async () => {
    const folder = scratchFolder();
    const [before, after, last] = ["before", "after", "last"].map((name) => join(folder, name));
    const user = await openWindow((await serve(folder, writeSmallStudy(before))).url);
    await removeMark(user, 7);
    renameSync(before, after);
    await user.click("Save");
    await user.sees("This study's file is no longer there");
    await user.click("Cancel");
    writeSmallStudy(join(folder, "another patient"));
    await user.click("Find it…");
    await user.chooseFile(join(folder, "another patient", "brain.off"));
    await user.sees("Is this the same study?");
    await user.click("Cancel");
    await user.click("Find it…");
    await user.chooseFile(join(after, "brain.off"));
    await user.gone("is no longer there");
    // An undo goes back to the last edit, and not to the old place.
    await user.click("Undo");
    await user.sees("8 marks");
    await user.click("Redo");
    await user.savesStudy();
    expect(existsSync(before)).toBe(false);
    expect(readJson(join(after, "study.json")).analysis).toMatchObject({
      recording: "spikes.edf",
      marks: { length: 7 },
    });

    await removeMark(user, 6);
    renameSync(after, last);
    await user.click("Close");
    await user.click("Find it…");
    await user.page.getByRole("option", { name: "last/" }).waitFor();
    await user.chooseFile(join(last, "study.json"));
    await user.click("Recover them");
    await user.sees("6 marks");
    await user.savesStudy();
    expect(readJson(join(last, "study.json")).analysis).toMatchObject({
      recording: "spikes.edf",
      marks: { length: 6 },
    });
    expect(readJson(join(folder, "data", "recent.json"))).toEqual([join(last, "study.json")]);
  });

  test("is saved once by a double click, keeps its file's mode, and no other output replaces a file unasked", async () => {
    const folder = scratchFolder();
    const study = writeSmallStudy(folder);
    chmodSync(study, 0o600);
    const user = await openWindow((await serve(folder, study)).url);
    const { page } = user;
    await removeMark(user, 7);
    await user.button("Save").dblclick();
    await user.sees(/^Saved /);
    await removeMark(user, 6);
    expect(await page.getByText(/^Saved /).count(), "that is no longer so").toBe(0);
    await Promise.all([1, 2].map(() => page.keyboard.press("Control+s")));
    await user.gone(/^Not saved/);
    await user.settled();
    expect([await page.getByRole("dialog").count(), statSync(study).mode & 0o777]).toEqual([0, 0o600]);

    chmodSync(study, 0o400);
    await removeMark(user, 5);
    await user.click("Save");
    await user.sees("This study's file is read-only");
    await page.getByRole("dialog").getByRole("button", { name: "Save" }).dblclick();
    await user.sees("exists already");
    expect(readJson(study).analysis.marks).toHaveLength(6);
    await user.click("Replace");
    await user.gone(/^Not saved/);
    expect(statSync(study).mode & 0o777).toBe(0o400);

    const saved = readFileSync(study, "utf8");
    symlinkSync(folder, join(folder, "link"));
    await user.step("Compare").click();
    await user.type(page.getByLabel("skull (S/m)"), "0.004");
    await user.click("Save the copy…");
    await user.chooseFile("study.json");
    await user.sees("This is the open study");
    await user.chooseFile(join(folder, "link", "study.json"));
    await user.click("Replace");
    await user.sees("This file is an input");
    expect(readFileSync(study, "utf8")).toBe(saved);

    writeFileSync(join(folder, "head.mat"), "mine");
    await user.step("Leadfield").click();
    await user.click("Compute the leadfield");
    await page.getByLabel("Export for").selectOption({ label: "OpenMEEG" });
    for (const answer of ["Cancel", "Replace"]) {
      expect(readFileSync(join(folder, "head.mat"), "utf8")).toBe("mine");
      await user.click("Export…");
      await user.chooseFile(join(folder, "head.geom"));
      await user.sees("would replace head.mat");
      await user.click(answer);
    }
    await user.sees(/^Saved /);
    expect(await page.getByText("This file is an input").count(), "an old error goes").toBe(0);
  });
});
