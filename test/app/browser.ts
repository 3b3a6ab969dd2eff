import { AxeBuilder } from "@axe-core/playwright";
import { chromium, type Browser, type Locator, type Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { chromiumPath } from "../support/needs.js";

const QUIET = [
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];
/** A bound on hangs, for a busy machine that renders in software. */
const PATIENCE_MS = 280_000;

/** Notes on each canvas where its letters were last written, as a reader would see them. */
function noteLetters() {
  const { fillText } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
    if (text === "L" || text === "R") this.canvas.dataset[text.toLowerCase()] = String(x);
    fillText.call(this, text, x, y);
  };
}

function actionsOn(page: Page) {
  const button = (name: string | RegExp) => page.getByRole("button", { name, exact: true }).first();
  const step = (name: string) => page.getByRole("navigation").getByRole("button", { name: new RegExp(`^${name}`) });
  const user = {
    page,
    button,
    step,
    /** Clicks, and files named in a dialog. */
    actions: 0,
    async click(name: string | RegExp) {
      user.actions++;
      await button(name).click();
    },
    async chooseFile(path: string) {
      user.actions++;
      await page.getByLabel("Name or path").fill(path);
      await page.keyboard.press("Enter");
    },
    /** Until no work is under way, and all is drawn. */
    async settled() {
      const frames = () =>
        page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
      const busy = page.locator("progress, [aria-busy=true]");
      do {
        await busy.first().waitFor({ state: "detached" });
        await frames();
      } while ((await busy.count()) > 0);
    },
    reaches: (name: string, status: string) =>
      step(name)
        .and(page.locator(`[data-status=${status}]`))
        .waitFor(),
    sees: (text: string | RegExp) => page.getByText(text).first().waitFor(),
    async saves(name: string, path: string) {
      await user.click(name);
      await user.chooseFile(path);
      await user.sees(`Saved ${path}`);
    },
  };
  return user;
}

export type User = ReturnType<typeof actionsOn>;

/** One Chromium for a suite. Each window fails its test if the page throws, breaks its policy or calls elsewhere. */
export function useBrowser() {
  let browser: Browser;
  beforeAll(async () => void (browser = await chromium.launch({ executablePath: chromiumPath(), args: QUIET })));
  afterAll(() => browser.close());
  return async (url: URL) => {
    const context = await browser.newContext({ viewport: { width: 1280, height: 720 } });
    context.setDefaultTimeout(PATIENCE_MS);
    await context.addInitScript(noteLetters);
    const page = await context.newPage();
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (line) => {
      if (
        line.type() === "error" &&
        !/WebSocket connection|Blocked script execution in '[^']*\/report-/.test(line.text())
      )
        faults.push(line.text());
    });
    page.on("request", (request) => !request.url().startsWith(url.origin) && faults.push(request.url()));
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    await page.goto(url.href);
    return actionsOn(page);
  };
}

/** The share of a canvas that is not black, and the side, by its own letters, on which its warm colours lie. */
export function lookAt(canvas: Locator) {
  return canvas.evaluate((element: HTMLCanvasElement) => {
    const { width, height, dataset } = element;
    const { data } = element.getContext("2d")!.getImageData(0, 0, width, height);
    let [drawn, warm, sum] = [0, 0, 0];
    for (let at = 0; at < data.length; at += 4) {
      if (data[at] + data[at + 1] + data[at + 2] > 60) drawn++;
      if (data[at] > data[at + 2] + 60 && data[at] > data[at + 1]) [warm, sum] = [warm + 1, sum + ((at / 4) % width)];
    }
    const [toLeft, toRight] = [dataset.l, dataset.r].map((x) => Math.abs(sum / warm - Number(x)));
    return { drawn: drawn / (width * height), side: toLeft < toRight ? "L" : toRight < toLeft ? "R" : "none" };
  });
}

/** The controls that Tab does not reach. */
async function unreachable(page: Page) {
  const count = await page.evaluate(() => {
    const scope = document.querySelector("dialog[open]") ?? document;
    const all = [
      ...scope.querySelectorAll<HTMLElement>("button, input, select, summary, canvas:not([role=img], [aria-hidden])"),
    ];
    const controls = all.filter((control) => !control.matches(":disabled") && control.checkVisibility());
    for (const control of controls) {
      control.dataset.unreached = "";
      control.addEventListener("focus", () => delete control.dataset.unreached, { once: true });
    }
    return controls.length;
  });
  const left = page.locator("[data-unreached]");
  for (let presses = 0; presses < 2 * count + 10 && (presses < count || (await left.count()) > 0); presses++)
    await page.keyboard.press("Tab");
  return left.evaluateAll((controls) => controls.map((control) => control.outerHTML));
}

/**
 * Holds the screen that is shown to axe, in light and dark, and to fitting its window at both sizes; and Tab must reach
 * every control. With HEADFIELD_SCREENSHOTS naming a folder, the four pictures are kept there.
 */
export async function review({ page, settled }: User, name: string) {
  const folder = process.env.HEADFIELD_SCREENSHOTS;
  const looks = [
    [1920, 1080, "light"],
    [1920, 1080, "dark"],
    [1280, 720, "dark"],
    [1280, 720, "light"],
  ] as const;
  for (const [width, height, colorScheme] of looks) {
    await page.setViewportSize({ width, height });
    await page.emulateMedia({ colorScheme });
    await settled();
    if (folder) await page.screenshot({ path: `${folder}/${name}-${width}-${colorScheme}.png` });
    const overflowing = await page.evaluate(() =>
      [
        ...[...document.querySelectorAll("html, [role=region], nav, header")].filter(
          (box) => box.scrollWidth > box.clientWidth + 1,
        ),
        ...[document.documentElement].filter((box) => box.scrollHeight > box.clientHeight + 1),
      ].map(({ tagName }) => tagName),
    );
    expect(overflowing, `${name} at ${width}`).toEqual([]);
    if (width > 1280) continue;
    // The report's frame runs no scripts, not even axe's.
    const { violations } = await new AxeBuilder({ page }).setLegacyMode().options({ iframes: false }).analyze();
    const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    expect(
      serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
      `${name} in ${colorScheme}`,
    ).toEqual([]);
  }
  expect(await unreachable(page), name).toEqual([]);
}
