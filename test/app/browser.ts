import { AxeBuilder } from "@axe-core/playwright";
import type { Browser, Locator, Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { launchChromium } from "../../testbed/chromium.js";

/** A bound on hangs, for a busy machine that renders in software. */
const PATIENCE_MS = 280_000;
/** A service that a test has killed, and the test's own scripts in the report's frame. */
const EXPECTED = /WebSocket connection|Blocked script execution in '[^']*\/report-/;
const SMALL = { width: 1280, height: 720 };
const LARGE = { width: 1920, height: 1080 };

/** Notes on each canvas where its letters were last written, as a reader would see them. */
export function noteLetters() {
  const { fillText } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.fillText = function (text, x, y, maxWidth) {
    if (text === "L" || text === "R") this.canvas.dataset[text.toLowerCase()] = String(x);
    fillText.call(this, text, x, y, maxWidth);
  };
}

export function actionsOn(page: Page) {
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
    async type(field: Locator, text: string) {
      await field.fill(text);
      await page.keyboard.press("Enter");
    },
    /** By its key, to its own file. */
    async savesStudy() {
      await user.sees(/^Not saved/);
      await page.keyboard.press("Control+s");
      await page.getByText(/^Not saved/).waitFor({ state: "detached" });
    },
    gone: (text: string | RegExp) => page.getByText(text).first().waitFor({ state: "detached" }),
    /** The sign of a step in the bar. */
    shows: (name: string, sign: "✓" | "!") => step(name).getByText(sign, { exact: true }).waitFor(),
    /** Without scrolling. */
    async seesInView(text: string | RegExp) {
      await user.sees(text);
      await user.settled();
      const isInView = await page
        .getByText(text)
        .first()
        .evaluate((element) => {
          const { left, top } = element.getBoundingClientRect();
          return element.contains(document.elementFromPoint(left + 4, top + 8));
        });
      expect(isInView, String(text)).toBe(true);
    },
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
  beforeAll(async () => void (browser = await launchChromium()));
  afterAll(() => browser.close());
  /** `beside` makes it another tab of that user's browser. `prepare` runs before the page loads. */
  return async (url: URL, { beside, prepare }: { beside?: User; prepare?: (page: Page) => Promise<unknown> } = {}) => {
    const context = beside?.page.context() ?? (await browser.newContext({ viewport: SMALL }));
    context.setDefaultTimeout(PATIENCE_MS);
    const page = await context.newPage();
    await page.addInitScript(noteLetters);
    await prepare?.(page);
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (line) => line.type() === "error" && !EXPECTED.test(line.text()) && faults.push(line.text()));
    page.on("request", (request) => !request.url().startsWith(url.origin) && faults.push(request.url()));
    onTestFinished(async () => {
      await (beside ? page : context).close();
      expect(faults).toEqual([]);
    });
    await page.goto(url.href);
    return actionsOn(page);
  };
}

/** The share of a canvas that is not black, and how many pixels are warm, with their side by its own letters. */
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
    return { warm, drawn: drawn / (width * height), side: toLeft < toRight ? "L" : toRight < toLeft ? "R" : "none" };
  });
}

/** The controls that Tab does not reach. It reaches one radio button of a group, and the arrows do the rest. */
async function unreachable(page: Page) {
  const count = await page.evaluate(() => {
    const scope = document.querySelector("dialog[open]") ?? document;
    const all = [
      ...scope.querySelectorAll<HTMLElement>("button, input, select, summary, canvas:not([role=img], [aria-hidden])"),
    ];
    const controls = all.filter(
      (control) => !control.matches(":disabled, [type=radio]:not(:checked)") && control.checkVisibility(),
    );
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

async function seriousFindings(page: Page) {
  const axe = new AxeBuilder({ page }).setLegacyMode().options({ iframes: false, resultTypes: ["violations"] });
  const { violations } = await axe.analyze();
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 200)}`);
}

/** The boxes that would scroll where none should. */
function overflowing(page: Page) {
  return page.evaluate(() => {
    const { documentElement: root } = document;
    const boxes = [...document.querySelectorAll("html, [role=region], nav, header")];
    const tooWide = boxes.filter((box) => box.scrollWidth > box.clientWidth + 1);
    return [...tooWide, ...(root.scrollHeight > root.clientHeight + 1 ? [root] : [])].map(({ tagName }) => tagName);
  });
}

/** Holds the screen that is shown to axe, in light and dark, and to fitting its window at both sizes. Tab must reach every control. */
export async function review({ page, settled }: User, name: string) {
  await settled();
  // A canvas takes no part in the layout. Hidden, it is not drawn anew for the other size, which is slow in software.
  const showCanvases = (display: string) =>
    page.locator("canvas").evaluateAll((all, value) => all.forEach(({ style }) => (style.display = value)), display);
  await showCanvases("none");
  for (const size of [LARGE, SMALL]) {
    await page.setViewportSize(size);
    expect(await overflowing(page), `${name} at ${size.width}`).toEqual([]);
  }
  await showCanvases("");
  for (const colorScheme of ["dark", "light"] as const) {
    await page.emulateMedia({ colorScheme });
    await page.locator(`html[data-theme=${colorScheme}]`).waitFor();
    expect(await seriousFindings(page), `${name} in ${colorScheme}`).toEqual([]);
  }
  expect(await unreachable(page), name).toEqual([]);
}

/** The report's frame runs no scripts, not even axe's, so its page is checked in a tab of its own. */
export async function reviewReport({ page }: User) {
  const address = await page.locator("iframe").evaluate((frame: HTMLIFrameElement) => frame.src);
  const tab = await page.context().newPage();
  await tab.goto(address);
  expect(await tab.locator("h1").innerText()).toBe("EEG source localisation");
  expect(await seriousFindings(tab), "the report").toEqual([]);
  await tab.close();
}
