// A package that only some files need must not slow the start of every run.
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { packagePath } from "../../host/package.js";
import { encodeEdf } from "../../testbed/edf.js";
import { spiralPoints, THREE_LAYERS, writeSphereStudy } from "../../testbed/heads.js";
import { folderOf } from "../support/run.js";

const HEAVY = /^(h5wasm|dicom-parser|jpeg-.*|fast-xml-parser|nifti-reader-js|fast-png|d3-scale.*|ws|open)$/;
const CLI = packagePath("dist/cli.js");

const HOOKS = `import { appendFileSync } from "node:fs";
export function resolve(specifier, context, next) {
  appendFileSync("imports.txt", specifier + "\\n");
  return next(specifier, context);
}`;

/** The heavy packages that a run of Node imports, in a folder with a study of OFF meshes and an EDF. */
async function heavyImports(args: string[]) {
  const signals = Array.from({ length: 20 }, (_, e) => ({
    label: `E${e + 1}`,
    rateHz: 200,
    samples: Float64Array.from({ length: 800 }, (_, k) => 1e-5 * Math.sin(e + k / 5)),
  }));
  const folder = folderOf({
    "eeg.edf": encodeEdf({ signals }),
    "hooks.mjs": HOOKS,
    "probe.mjs": `(await import("node:module")).register("./hooks.mjs", import.meta.url);`,
  });
  writeSphereStudy(folder, THREE_LAYERS, 1, spiralPoints(20, 0.1), spiralPoints(7, 0.04));
  const env = { ...process.env, NODE_OPTIONS: `--import=${pathToFileURL(join(folder, "probe.mjs"))}` };
  await promisify(execFile)(process.execPath, args, { cwd: folder, env });
  const imports = readFileSync(join(folder, "imports.txt"), "utf8").split("\n");
  return [...new Set(imports)].filter((name) => HEAVY.test(name)).sort();
}

test.each([
  ["--version", []],
  ["check study.json --sources sources.csv", []],
  ["leadfield study.json --out L.npy", []],
  ["localize study.json --recording eeg.edf --time 2 --out result.json", []],
  ["check study.json --picture head.svg", ["d3-scale-chromatic", "fast-png"]],
])("headfield %s loads only the heavy packages that it needs", async (line, needed) => {
  expect(await heavyImports([CLI, ...line.split(" ")])).toEqual(needed);
});

test("importing the library loads no heavy package", async () => {
  expect(await heavyImports([packagePath("dist/index.js")])).toEqual([]);
});
