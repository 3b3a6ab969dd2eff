import { chromium } from "playwright-core";
import { expect, test } from "vitest";
import { chromiumPath } from "../../testbed/machine.js";
import { noChromium } from "../support/needs.js";
import { localizedPatient } from "./patient.js";

const { text } = await localizedPatient();

test.skipIf(noChromium())(
  "the report prints on four pages, loads nothing, and shows a left focus beside the L",
  async () => {
    const browser = await chromium.launch({ executablePath: chromiumPath() });
    try {
      const page = await browser.newPage();
      const requests: string[] = [];
      page.on("request", (request) => request.url().startsWith("data:") || requests.push(request.url()));
      await page.setContent(text("report.html"));
      expect((await page.pdf({ preferCSSPageSize: true })).toString("latin1").match(/\/Type \/Page\b/g)).toHaveLength(
        4,
      );
      expect(requests).toEqual([]);
      expect(await page.locator(".notice").innerText()).toMatch(/not a medical device/);
      for (const [picture, mark] of [
        [page.locator('[aria-label="Slices through the peak"] > svg').nth(1), 'polyline[stroke="#fff"]'],
        [page.locator('[aria-label="Slices through the peak"] > svg').nth(2), 'polyline[stroke="#fff"]'],
        [page.locator('[aria-label="Scalp maps"]'), 'circle[r="3"]'],
      ] as const) {
        const boxes = [picture.locator(mark), ...["L", "R"].map((side) => picture.getByText(side, { exact: true }))];
        const [at, left, right] = await Promise.all(boxes.map(async (box) => (await box.last().boundingBox())!.x));
        expect(Math.abs(at - left)).toBeLessThan(Math.abs(at - right));
      }
    } finally {
      await browser.close();
    }
  },
);
