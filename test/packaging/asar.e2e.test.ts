// What electron-builder packs. An empty file stands in for Electron's binary, so this does not show that Electron starts.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { extractAll } from "@electron/asar";
import { build } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import { distance, scale } from "../../core/geometry/vector.js";
import { DEMO_FOCUS } from "../../core/study/demo.js";
import { packagePath } from "../../host/package.js";
import { connect } from "../app/client.js";
import { scratchFolder } from "../support/run.js";

async function packAndUnpack() {
  const [electron, output, app] = [scratchFolder(), scratchFolder(), scratchFolder()];
  writeFileSync(join(electron, "electron"), "");
  const settings = [`-c.electronDist=${electron}`, `-c.directories.output=${output}`, "--publish=never"];
  const builder = packagePath("node_modules", "electron-builder", "cli.js");
  await promisify(execFile)(process.execPath, [builder, "--linux", "dir", ...settings], { cwd: packagePath() });
  const unpacked = readdirSync(output).find((name) => name.endsWith("-unpacked"))!;
  expect(readdirSync(join(output, unpacked, "resources"))).toEqual(
    expect.arrayContaining(["LICENSE", "THIRD-PARTY-NOTICES.txt"]),
  );
  extractAll(join(output, unpacked, "resources", "app.asar"), app);
  return app;
}

/** Just enough of Electron's API for the shell to start under Node. It prints the address that the window would load. */
const STAND_IN = `
import { accessSync } from "node:fs";
const anything = () => new Proxy(() => {}, { get: (_, key) => (key === "then" ? undefined : anything()) });
export const app = { isPackaged: false, on() {}, requestSingleInstanceLock: () => true, commandLine: anything(), whenReady() {} };
export const [ipcMain, Menu] = [anything(), anything()];
export const dialog = { showErrorBox(_, message) { throw new Error(message); } };
export class BrowserWindow {
  webContents = anything();
  constructor({ webPreferences }) { accessSync(webPreferences.preload); }
  loadURL(url) { console.log(url); }
}`;

/** Starts the archive's own main script, and so its service. */
async function start(app: string, main: string) {
  mkdirSync(join(app, "node_modules", "electron"));
  writeFileSync(join(app, "node_modules", "electron", "package.json"), '{"type": "module", "exports": "./index.js"}');
  writeFileSync(join(app, "node_modules", "electron", "index.js"), STAND_IN);
  const home = scratchFolder();
  const env = { PATH: process.env.PATH, HOME: home, HEADFIELD_CACHE: join(home, "cache") };
  const service = spawn(process.execPath, [join(app, main)], { cwd: home, env, stdio: ["ignore", "pipe", "inherit"] });
  const ended = once(service, "exit");
  onTestFinished(async () => void (service.kill(), await ended));
  const [printed] = await Promise.race([once(service.stdout, "data"), ended]);
  return new URL(String(printed).trim());
}

test("app.asar holds all that the app needs and no more, and its main script and service run the demo under Node", async () => {
  const app = await packAndUnpack();
  const top = ["CITATION.cff", "assets", "dist", "node_modules", "package.json"];
  expect(readdirSync(app).sort()).toEqual(top);
  const paths = readdirSync(app, { recursive: true, encoding: "utf8" });
  expect(paths.filter((path) => /\.([cm]?ts|vue|map)$|(^|\/)(tests?|fixtures)(\/|$)/.test(path))).toEqual([]);
  expect(readdirSync(join(app, "node_modules"))).not.toEqual(
    expect.arrayContaining([expect.stringMatching(/^(electron|typescript|vitest|vue)$/)]),
  );

  // Every import must resolve inside the archive, also those of the shell and of formats that the demo does not read.
  const { main } = JSON.parse(readFileSync(join(app, "package.json"), "utf8"));
  const entryPoints = [main, "dist/preload.cjs", "dist/app-worker.js", "dist/worker.js", "dist/cli.js"];
  await build({
    entryPoints,
    absWorkingDir: app,
    external: ["electron"],
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    outdir: "out",
    write: false,
    logLevel: "silent",
  });

  const url = await start(app, main);
  const { call } = await connect(url);
  const page = await (await fetch(url)).text();
  const parts = [...page.matchAll(/(?:src|href)="(?!data:)([^"]+)"/g)].map((match) => new URL(match[1], url));
  expect(parts.length).toBeGreaterThan(0);
  for (const part of parts) expect((await fetch(part)).status, part.pathname).toBe(200);
  // The region would take a second solution of the head, and needs nothing more of the archive.
  const demo = await call("demo", {});
  const { result } = await call("sources", { study: { ...demo, analysis: { ...demo.analysis, uncertainty: false } } });
  expect(distance(scale(result.peak.position, 1e-3), DEMO_FOCUS.position)).toBeLessThan(0.01);
}, 900_000);
