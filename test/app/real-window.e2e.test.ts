// The app in a real window, on a display without a graphics card. Headless Chromium would draw WebGL there unasked.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chromium } from "playwright-core";
import { describe, expect, onTestFinished, test } from "vitest";
import { SWITCHES } from "../../electron/switches.js";
import { QUIET } from "../../testbed/chromium.js";
import { chromiumPath } from "../../testbed/machine.js";
import { noChromium, noXvfb } from "../support/needs.js";
import { scratchFolder } from "../support/run.js";
import { actionsOn, lookAt, noteLetters } from "./browser.js";
import { serve, writeSmallStudy } from "./client.js";

/** The loader of OpenGL then finds no driver, not even Mesa's in software. */
const NO_DRIVER = {
  __GLX_VENDOR_LIBRARY_NAME: "none",
  __EGL_VENDOR_LIBRARY_FILENAMES: "none",
  LIBGL_DRIVERS_PATH: "none",
};

async function startDisplay() {
  const xvfb = spawn("Xvfb", ["-displayfd", "1", "-screen", "0", "1440x900x24", "-nolisten", "tcp"]);
  const ended = once(xvfb, "exit");
  onTestFinished(async () => void (xvfb.kill(), await ended));
  const [number] = await Promise.race([once(xvfb.stdout, "data"), ended]);
  return `:${String(number).trim()}`;
}

describe.skipIf(noChromium() || noXvfb())("a window with the shell's switches", () => {
  test.each([
    ["the system's OpenGL", {}],
    ["no OpenGL", NO_DRIVER],
  ])("draws a source in 3-D with %s, and again after a reload", async (_, env) => {
    const folder = scratchFolder();
    const analysis = { recording: "spikes.edf", events: ["spike"], uncertainty: false };
    const { url } = await serve(folder, writeSmallStudy(folder, {}, { analysis }));
    const browser = await chromium.launch({
      executablePath: chromiumPath(),
      headless: false,
      env: { ...process.env, ...env, DISPLAY: await startDisplay(), WAYLAND_DISPLAY: "" },
      // Playwright would add this one by itself.
      ignoreDefaultArgs: ["--enable-unsafe-swiftshader"],
      args: [...QUIET, "--window-size=1440,900"].concat(SWITCHES.map((setting) => `--${setting.join("=")}`)),
    });
    onTestFinished(() => browser.close());
    const page = await browser.newPage({ viewport: null });
    page.setDefaultTimeout(280_000);
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(error.message));
    await page.addInitScript(noteLetters);
    const user = actionsOn(page);
    for (const load of [() => page.goto(url.href), () => page.reload()]) {
      await load();
      await user.reaches("Sources", "done");
      await user.click("Bottom");
      await user.settled();
      const { drawn, side } = await lookAt(page.getByRole("application", { name: "The source map on the brain" }));
      expect(drawn).toBeGreaterThan(0.1);
      expect(side).toBe("L");
    }
    expect(faults).toEqual([]);
  });
});
