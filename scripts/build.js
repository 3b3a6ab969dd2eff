// Builds dist/: the kernels and the worker, and unless --core is given, the command, the library, its types and the app.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** A program that is running must never see half a file. */
function write(path, contents) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.${process.pid}`, contents, { mode: path.endsWith("cli.js") ? 0o755 : 0o644 });
  // On Windows a virus scanner may hold a new file for a moment.
  for (let tries = 10; ; tries--) {
    try {
      return renameSync(`${path}.${process.pid}`, path);
    } catch (error) {
      if (tries === 0) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);
    }
  }
}

async function buildKernels() {
  const flags =
    "-O3 --debug --noAssert --runtime stub --enable simd,threads,relaxed-simd --importMemory --sharedMemory --initialMemory 1 --maximumMemory 32768 --disableWarning 112 --disableWarning 201 --outFile kernels.wasm".split(
      " ",
    );
  const { error, stderr } = await asc.main(["native-wasm/assembly/index.ts", ...flags], {
    writeFile: (name, contents) => write(`dist/${name}`, contents),
  });
  if (error) throw new Error(stderr.toString());
}

/**
 * Every command needs these, and as packages they take longer to load than a small head takes to solve. Import zod as
 * `* as z`: its export `z` would bring all of it along, with its messages in every language.
 */
const INLINED = ["zod", "ml-matrix", "papaparse"];
const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const external = ["electron", ...Object.keys(dependencies).filter((name) => !INLINED.includes(name))];

async function bundle(entryPoints, options) {
  const common = { bundle: true, format: "esm", platform: "node", target: "node26", outdir: "dist", write: false };
  const { outputFiles } = await build({ ...common, external, entryPoints, ...options });
  for (const { path, contents } of outputFiles) write(path, contents);
}

/** The page and its packages, as a handful of files with fixed names. */
async function buildRenderer() {
  const [vite, { default: vue }] = await Promise.all([import("vite"), import("@vitejs/plugin-vue")]);
  const { output } = await vite.build({
    root: "renderer",
    base: "./",
    configFile: false,
    publicDir: false,
    logLevel: "warn",
    plugins: [vue()],
    define: { __VUE_OPTIONS_API__: "false" },
    build: {
      write: false,
      modulePreload: false,
      assetsInlineLimit: 0,
      chunkSizeWarningLimit: 2000,
      rolldownOptions: {
        checks: { pluginTimings: false },
        output: { entryFileNames: "app.js", assetFileNames: "[name][extname]" },
      },
    },
  });
  for (const { fileName, code, source } of output) write(`dist/renderer/${fileName}`, code ?? source);
}

async function buildTypes() {
  const tsc = fileURLToPath(new URL("bin/tsc", import.meta.resolve("@typescript/native/package.json")));
  const [status] = await once(
    spawn(process.execPath, [tsc, "-p", "tsconfig.types.json"], { stdio: "inherit" }),
    "exit",
  );
  if (status !== 0) throw new Error("The library's types could not be built.");
}

const split = (folder) => ({ splitting: true, chunkNames: `${folder}/[name]-[hash]` });

if (process.argv.includes("--core")) {
  await Promise.all([buildKernels(), bundle({ worker: "host/engine/worker.ts" })]);
} else {
  await Promise.all([
    buildTypes(),
    buildKernels(),
    buildRenderer(),
    bundle({ worker: "host/engine/worker.ts" }),
    // Apart from the app's, whose imports would cut the command's chunks smaller and so slow its start.
    bundle({ cli: "host/cli/start.ts", index: "host/index.ts" }, split("chunks")),
    bundle({ electron: "electron/main.ts", "app-worker": "host/service/worker/main.ts" }, split("app")),
    bundle({ preload: "electron/preload.ts" }, { format: "cjs", outExtension: { ".js": ".cjs" } }),
  ]);
  // scripts/setup.js tells by this file's age whether a whole build has been made.
  write("dist/built", "");
}
