// Electron's V8 is Chromium's, which is newer than any Node's. The kernels, and the solvers on them, must hold there too.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { build } from "esbuild";
import type { Browser, Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { maximum } from "../../core/math/statistics.js";
import { packagePath } from "../../host/package.js";
import { launchChromium } from "../../testbed/chromium.js";
import { sphereModel, spiralPoints, THREE_LAYERS } from "../../testbed/heads.js";
import { relativeErrors } from "../../testbed/relative-errors.js";
import { solved } from "../../testbed/solve.js";
import { noChromium } from "../support/needs.js";
import type { solveInPage } from "./chromium-solver.js";

declare const solver: { solveInPage: typeof solveInPage };

/** A page has shared memory only under these. */
const ISOLATED = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

describe.skipIf(noChromium())("the kernels in Chromium", () => {
  const server = createServer(({ url }, response) => {
    const isKernels = url === "/kernels.wasm";
    response.writeHead(200, { ...ISOLATED, "Content-Type": isKernels ? "application/wasm" : "text/html" });
    response.end(isKernels ? readFileSync(packagePath("dist", "kernels.wasm")) : "");
  });
  let browser: Browser;
  let page: Page;

  beforeAll(async () => {
    const entryPoints = [packagePath("test", "runtimes", "chromium-solver.ts")];
    const { outputFiles } = await build({ entryPoints, bundle: true, globalName: "solver", write: false });
    await once(server.listen(0, "127.0.0.1"), "listening");
    browser = await launchChromium();
    page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    await page.addScriptTag({ content: outputFiles[0].text });
  });
  afterAll(async () => {
    await browser.close();
    server.close();
  });

  test.each([
    ["symmetric", "dense"],
    ["symmetric", "hodlr"],
    ["symmetric", "calderon"],
    ["double-layer", "dense"],
  ] as const)("give Node's leadfield by the %s formulation and the %s solver", async (formulation, name) => {
    const model = sphereModel(THREE_LAYERS, 3, 16, spiralPoints(20, 0.07));
    const method = { formulation, solver: name };
    const gain = await page.evaluate(([model, method]) => solver.solveInPage(model, method), [model, method] as const);
    const errors = relativeErrors(Float64Array.from(gain), (await solved(model, method)).gain, 20);
    expect(maximum(errors)).toBeLessThan(1e-4);
  });
});
