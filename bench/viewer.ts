// How soon the app's EEG viewer answers a key, in a day of 256 channels. Needs a build, and `chromium` on the path.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import type { Page } from "playwright-core";
import { seededRandom } from "../core/math/sampling.js";
import { maximum, median } from "../core/math/statistics.js";
import { startService } from "../host/service/index.js";
import { launchChromium } from "../testbed/chromium.js";
import { writeLongEdf } from "../testbed/edf.js";

const DAY = 86_400;
const RATE_HZ = 500;
const MARKS = 2000;
/** Seconds of signal at each end of the file. The rest is sparse. */
const FILLED = 500;
const PRESSES = 10;
/** A quick reader's time on a page. */
const READING_MS = 700;

function writeDay(path: string): void {
  const names = Array.from({ length: 256 }, (_, i) => `E${i + 1}`);
  const random = seededRandom(1);
  let level = 0;
  const noise = new Float64Array(RATE_HZ * names.length * 2).map(() => (level = 0.95 * level + 6e-6 * random.normal()));
  const record = (second: number): Float64Array[] | undefined =>
    Math.min(second, DAY - second) > FILLED
      ? undefined
      : names.map((_, channel) => noise.subarray(RATE_HZ * (channel + (second % names.length))));
  const marks = Array.from({ length: MARKS }, (_, i) => ({ time: 5 + (i * DAY) / MARKS, label: "note" }));
  writeLongEdf(path, { names, rateHz: RATE_HZ, seconds: DAY, marks, stampsAll: true, record });
}

/** In the page: the milliseconds from a key until the traces are no longer busy, and a frame with them is drawn. */
const timedPress = (key: string): string => `(async () => {
  const traces = document.querySelector('[aria-label="EEG traces"]');
  const start = performance.now();
  traces.dispatchEvent(new KeyboardEvent("keydown", { key: ${JSON.stringify(key)}, bubbles: true }));
  do await new Promise(requestAnimationFrame);
  while (traces.ariaBusy === "true");
  await new Promise(requestAnimationFrame);
  return performance.now() - start;
})()`;

async function timeKeys(page: Page, keys: readonly string[], pauseMs: number): Promise<string> {
  const times: number[] = [];
  for (let press = 0; press < PRESSES; press++) {
    await pause(pauseMs);
    times.push(await page.evaluate<number>(timedPress(keys[press % keys.length])));
  }
  return `${median(times).toFixed(0)} / ${maximum(times).toFixed(0)}`;
}

export async function run(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "headfield-bench-"));
  process.env.HEADFIELD_DATA = join(folder, "data");
  writeDay(join(folder, "day.edf"));
  const study = join(folder, "study.json");
  writeFileSync(study, JSON.stringify({ version: 1, head: "template", analysis: { recording: "day.edf" } }));
  const [service, browser] = await Promise.all([startService({ study }), launchChromium()]);
  try {
    const page = await browser.newPage({ viewport: { width: 1920, height: 1080 } });
    const start = performance.now();
    await page.goto(service.url);
    await page.locator('[aria-description^="256 traces"]').waitFor();
    console.log(`The first page shows after ${((performance.now() - start) / 1e3).toFixed(1)} s.`);
    await page.locator("progress").first().waitFor({ state: "detached" });
    console.log("Milliseconds from a key to its picture, median / worst:\n");
    console.log("| traces in view | next page, reading | next page, without a pause | sensitivity |");
    console.log("|---|---|---|---|");
    for (const traces of ["24", "256"]) {
      await page.getByLabel("Traces", { exact: true }).selectOption({ label: traces });
      const cells = [
        await timeKeys(page, ["ArrowRight"], READING_MS),
        await timeKeys(page, ["ArrowRight"], 0),
        await timeKeys(page, ["+", "-"], READING_MS),
      ];
      console.log(`| ${[traces, ...cells].join(" | ")} |`);
    }
  } finally {
    await browser.close();
    await service.close();
    rmSync(folder, { recursive: true, force: true });
  }
}
