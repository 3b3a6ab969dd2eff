// Marking spikes, and reviewing those that are suggested.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { MARGINS } from "../../renderer/drawing/traces.js";
import { noChromium } from "../support/needs.js";
import { headfield, scratchFolder } from "../support/run.js";
import { useBrowser, type User } from "./browser.js";
import { readJson, serve, SPIKE_TIMES, writeSmallStudy, writeTwoTypes } from "./client.js";

/** On the first page. */
async function doubleClickAt({ page, settled }: User, seconds: number) {
  const canvas = page.getByRole("application", { name: "EEG traces" });
  await canvas.press("Home");
  await settled();
  const { width } = (await canvas.boundingBox())!;
  await canvas.dblclick({
    position: { x: MARGINS.left + ((width - MARGINS.left - MARGINS.right) * seconds) / 10, y: 200 },
  });
}

describe.skipIf(noChromium())("marks", () => {
  const openWindow = useBrowser();

  test("are suggested with their label, decided one at a time, undone in turn, and not offered again", async () => {
    const folder = scratchFolder();
    const study = writeSmallStudy(folder, {}, { analysis: { recording: "two.edf", marks: undefined } });
    writeTwoTypes(join(folder, "two.edf"));
    const user = await openWindow((await serve(folder, study)).url);
    const { page } = user;
    const label = page.getByLabel("Label of new marks");
    const tick = (name: string) => page.getByRole("checkbox", { name }).click();
    for (const name of ["spike L", "spike R", "spike L", "spike L"]) await tick(name);
    await user.sees("Average of 8 events");
    expect(await label.inputValue(), "although spike R is now the first").toBe("spike L");
    await user.settled();

    await user.click("Suggest more like these");
    await user.sees(/8 suggestions left. The one at 0:1[78].\d\d matches “spike L”/);
    await user.button("Accept").dblclick();
    await user.sees(/7 suggestions left. The one at 0:1[89].\d\d matches “spike R”/);
    await user.click("Reject");
    await user.sees("6 suggestions left");
    await user.click("Undo");
    await user.sees(/7 suggestions left. The one at 0:1[89]/);
    await user.sees("17 marks");
    await user.click("Reject");
    await user.savesStudy();
    const { marks, rejected } = readJson(study).analysis;
    expect([marks.at(-1), rejected]).toEqual([
      { time: expect.closeTo(18, 1), label: "spike L" },
      [expect.closeTo(19, 1)],
    ]);

    const table = join(folder, "more.tsv");
    await headfield("localize", study, "--no-uncertainty", "--suggest", table, "--out", join(folder, "result.json"));
    const offered = readFileSync(table, "utf8")
      .split("\n")
      .filter((line) => line.includes("?"));
    expect(offered.map((line) => [Math.round(parseFloat(line)), /spike (.)/.exec(line)![1]].join(""))).toEqual([
      "20L",
      "21R",
      "22L",
      "23R",
      "24L",
      "25R",
    ]);
    await page.reload();
    await user.click("Suggest more like these");
    await user.sees("6 suggestions left");

    await label.fill("spike L");
    await user.type(page.getByLabel("Go to a time"), "3");
    await doubleClickAt(user, 3.03);
    await user.sees("This is marked “spike R” already");
    await user.sees("17 marks");
    await doubleClickAt(user, 4.03);
    await user.sees("16 marks");
    await user.gone("This is marked");
  });

  test("show the hum's notch before there are any, follow the cursor, and say when they are set aside", async () => {
    const folder = scratchFolder();
    const study = writeSmallStudy(folder);
    const blinks = Array.from({ length: 90 }, (_, i) => ({ time: 0.5 + 0.3 * i, duration: 0, label: "blink" }));
    writeTwoTypes(join(folder, "spikes.edf"), {
      mainsHz: 50,
      more: [...blinks, { time: 0.01, duration: 0, label: "spike L" }],
    });
    const asked: string[] = [];
    const user = await openWindow((await serve(folder, study)).url, {
      prepare: async (page) =>
        page.on("websocket", (socket) => socket.on("framesent", ({ payload }) => asked.push(String(payload)))),
    });
    const { page } = user;
    await user.sees("107 marks");
    await user.settled();
    expect(await page.getByLabel("Notch").locator(":checked").innerText()).toBe("Auto: 50 Hz");
    expect(asked.find((text) => text.includes('"page"'))).toContain('"notchHz":50');
    for (const time of ["0:25.100", "0:07.100"]) {
      await user.type(page.getByLabel("Go to a time"), time);
      await user.seesInView(new RegExp(`^\\s*${time} blink`));
    }

    await page.getByRole("checkbox", { name: "spike L" }).click();
    // What is half typed outlasts the average's arrival.
    await page.getByLabel("Go to a time").fill("0");
    await user.sees("Average of 8 events");
    await page.keyboard.press("Enter");
    await user.seesInView(/^set aside: /);
    await user.shows("Recording", "!");
    await user.seesInView("1 warning");
    expect(await page.getByText(/^set aside: /).count()).toBe(1);

    writeFileSync(join(folder, "other.tsv"), ["onset\tlabel", ...SPIKE_TIMES.map((time) => `${time}\tIED`)].join("\n"));
    await user.click("Open…");
    await user.chooseFile(join(folder, "other.tsv"));
    await page.getByRole("checkbox", { name: "IED", checked: true }).waitFor();
    await user.sees("Average of 12 events");
    expect(await page.getByRole("alert").count()).toBe(0);
    const label = page.getByLabel("Label of new marks");
    expect(await label.inputValue()).toBe("ied");
    await user.type(label, "other");
    await doubleClickAt(user, 3);
    await user.sees("13 marks");
    await user.click("Undo");
    await user.sees("12 marks");
    expect(await label.inputValue()).toBe("other");
    // The recording's own marks have no such label.
    await user.click("Remove");
    await user.sees('No mark is labelled "ied"');
    await page.getByRole("checkbox", { name: "ied" }).click();
    await user.gone("No mark is labelled");
  });
});
