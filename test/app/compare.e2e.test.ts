import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { inUnitOf, MEASURES } from "../../core/compare/summary.js";
import { coordinates } from "../../core/report/words.js";
import { noChromium } from "../support/needs.js";
import { headfield, scratchFolder } from "../support/run.js";
import { lookAt, review, useBrowser } from "./browser.js";
import { serve, writeSmallStudy } from "./client.js";

describe.skipIf(noChromium())("the Compare screen", () => {
  const openWindow = useBrowser();

  test("shows a copy with another skull, with linked cameras and the numbers of the command line", async () => {
    const folder = scratchFolder();
    // The recording has 32 electrodes, and the study's own montage fewer.
    const study = writeSmallStudy(
      folder,
      {},
      { analysis: { recording: "spikes.edf", events: ["spike"], uncertainty: false } },
    );
    const user = await openWindow((await serve(folder, study)).url);
    const { page } = user;
    await user.reaches("Sources", "done");
    await user.step("Compare").click();
    await page.getByLabel("Anisotropic skull").check();
    await user.type(page.getByRole("spinbutton", { name: /^skull, radial/ }), "0,004");
    await user.click("Compare the two");
    await user.sees("Difference: RDM");
    await review(user, "compare");

    const views = await page.getByRole("application").all();
    expect(views).toHaveLength(3);
    await user.click("Front");
    await user.settled();
    for (const view of views) {
      expect((await lookAt(view)).drawn).toBeGreaterThan(0.03);
      const [left, right] = [await view.getAttribute("data-l"), await view.getAttribute("data-r")];
      expect(Number(left), "from the front, the left is on the right").toBeGreaterThan(Number(right));
    }

    await user.saves("Save the copy…", join(folder, "copy.json"));
    const run = await headfield("compare", study, join(folder, "copy.json"), "--out", join(folder, "out"));
    expect(run.status, run.stderr).toBe(0);
    const { rdm, magnitude } = JSON.parse(readFileSync(join(folder, "out", "comparison.json"), "utf8")).pairs[0];
    expect(magnitude.median).toBeLessThan(0.9);
    const text = await page.getByRole("region", { name: "Difference" }).innerText();
    expect(text).toContain(`${inUnitOf(MEASURES[0], rdm.median)} / `);
    expect(text).toContain(`${inUnitOf(MEASURES[1], magnitude.median)} (`);

    await headfield("localize", join(folder, "copy.json"), "--out", join(folder, "copy-result.json"));
    const { peak } = JSON.parse(readFileSync(join(folder, "copy-result.json"), "utf8"));
    expect(await page.getByText("The copy:", { exact: true }).locator("..").innerText()).toContain(coordinates(peak));
  });
});
