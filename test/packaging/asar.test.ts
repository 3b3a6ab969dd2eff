// What electron-builder packs. An empty file stands in for Electron's binary, so this does not show that Electron starts.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { extractAll } from "@electron/asar";
import { build } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import WebSocket from "ws";
import { distance, scale } from "../../core/geometry/vector.js";
import { DEMO_FOCUS } from "../../core/study/demo.js";
import { packagePath } from "../../host/package.js";
import type { SourcesView } from "../../host/service/views.js";
import { decodeReply } from "../../host/service/wire.js";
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

async function serve(app: string) {
  const home = scratchFolder();
  const env = { PATH: process.env.PATH, HOME: home, HEADFIELD_CACHE: join(home, "cache") };
  const service = spawn(process.execPath, [join(app, "dist", "cli.js"), "serve"], {
    cwd: home,
    env,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const ended = once(service, "exit");
  onTestFinished(async () => void (service.kill(), await ended));
  const [printed] = await Promise.race([once(service.stdout, "data"), ended]);
  const url = new URL(String(printed).split("\n")[0]);
  const socket = new WebSocket(`ws://${url.host}/calls${url.search}`);
  socket.binaryType = "arraybuffer";
  await once(socket, "open");
  let count = 0;
  const call = (name: string, argument: unknown) =>
    new Promise((resolve, reject) => {
      const id = ++count;
      socket.on("message", (data: ArrayBuffer) => {
        const reply = decodeReply(data);
        if (reply.id === id && "result" in reply) resolve(reply.result);
        if (reply.id === id && "failure" in reply) reject(new Error(JSON.stringify(reply.failure)));
      });
      socket.send(JSON.stringify({ id, name, argument }));
    });
  return { url, call };
}

test("app.asar holds all that the app needs and no more, and its service runs the demo under Node", async () => {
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

  const { url, call } = await serve(app);
  const page = await (await fetch(url)).text();
  const parts = [...page.matchAll(/(?:src|href)="(?!data:)([^"]+)"/g)].map((match) => new URL(match[1], url));
  expect(parts.length).toBeGreaterThan(0);
  for (const part of parts) expect((await fetch(part)).status, part.pathname).toBe(200);
  const { result } = (await call("sources", { study: await call("demo", {}) })) as SourcesView;
  expect(distance(scale(result.peak.position, 1e-3), DEMO_FOCUS.position)).toBeLessThan(0.01);
}, 900_000);
