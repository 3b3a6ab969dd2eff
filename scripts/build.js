// Builds dist/: the kernels and the worker, and unless --core is given, the command, the library and its types.
import { spawnSync } from "node:child_process";
import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** A program that is running must never see half a file. */
function write(path, contents) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.${process.pid}`, contents, { mode: path.endsWith("cli.js") ? 0o755 : 0o644 });
  renameSync(`${path}.${process.pid}`, path);
}

async function buildKernels() {
  const flags =
    "-O3 --debug --noAssert --runtime stub --enable simd,threads --importMemory --sharedMemory --initialMemory 1 --maximumMemory 32768 --disableWarning 112 --disableWarning 201 --outFile kernels.wasm".split(
      " ",
    );
  const { error, stderr } = await asc.main(["native-wasm/assembly/index.ts", ...flags], {
    writeFile: (name, contents) => write(`dist/${name}`, contents),
  });
  if (error) throw new Error(stderr.toString());
}

async function bundle(entryPoints, options) {
  const common = { bundle: true, format: "esm", platform: "node", target: "node20", outdir: "dist", write: false };
  const { outputFiles } = await build({ ...common, packages: "external", entryPoints, ...options });
  for (const { path, contents } of outputFiles) write(path, contents);
}

function buildTypes() {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const { status } = spawnSync(process.execPath, [tsc, "-p", "tsconfig.types.json"], { stdio: "inherit" });
  if (status !== 0) throw new Error("The library's types could not be built.");
}

await buildKernels();
await bundle({ worker: "host/engine/worker.ts" });
if (!process.argv.includes("--core")) {
  await bundle(
    { cli: "host/cli/main.ts", index: "host/index.ts" },
    { splitting: true, chunkNames: "chunks/[name]-[hash]" },
  );
  buildTypes();
}
