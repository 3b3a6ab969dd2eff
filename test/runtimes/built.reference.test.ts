// The main job as it is built, in a process of its own.
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { readNpy } from "../../core/formats/binary/npy.js";
import { relativeErrors } from "../../testbed/relative-errors.js";
import { maximum } from "../../core/math/statistics.js";
import { packagePath } from "../../host/package.js";
import { THREE_LAYERS, writeSphereStudy } from "../../testbed/heads.js";
import { noShared } from "../support/needs.js";
import { sharedPath } from "../../testbed/machine.js";
import { scratchFolder } from "../support/run.js";
import { caseGain } from "../../testbed/solve.js";

const CLI = packagePath("dist", "cli.js");
const LIBRARY = pathToFileURL(packagePath("dist", "index.js")).href;

/** V8's tag for cached code is a hash of its version and its flags. */
const CALLER = `
import { cachedDataVersionTag } from "node:v8";
import { runInNewContext } from "node:vm";
import { computeLeadfield } from "${LIBRARY}";
const before = cachedDataVersionTag();
const { gain } = await computeLeadfield(process.argv[1], { cache: false, threads: 8 });
console.log(JSON.stringify({
  isSolved: gain.every(Number.isFinite) && gain.some(Boolean),
  hasSameFlags: cachedDataVersionTag() === before,
  gc: runInNewContext("typeof gc"),
}));`;

const node = (...args: string[]) => promisify(execFile)(process.execPath, args);

test.each([
  ["no flags", [], "undefined"],
  ["its own --expose-gc", ["--expose-gc"], "function"],
])("the library solves a head in silence, and leaves a caller with %s", async (_, flags, gc) => {
  const study = writeSphereStudy(scratchFolder(), THREE_LAYERS, 2, 8, Float64Array.of(0, 0, 0.03));
  const { stdout, stderr } = await node(...flags, "--input-type=module", "--eval", CALLER, study);
  expect([JSON.parse(stdout), stderr]).toEqual([{ isSolved: true, hasSameFlags: true, gc }, ""]);
});

test.skipIf(noShared())("sample-2562 is within 0.1 % of OpenMEEG at every probe", async () => {
  const out = join(scratchFolder(), "leadfield.npy");
  await node(CLI, "leadfield", sharedPath("cases", "sample-2562", "probes.json"), "--no-cache", "--out", out);
  const { values, shape } = readNpy(readFileSync(out), out);
  const errors = relativeErrors(values, caseGain("sample-2562", "openmeeg.npy"), shape[1] / 3);
  expect(maximum(errors)).toBeLessThan(1e-3);
});

test.skipIf(noShared())("real spikes are placed in the left temporal lobe", async () => {
  const out = join(scratchFolder(), "result.json");
  const recording = sharedPath("data", "recordings", "spikes_left_temporal", "spikes.edf");
  const { stdout } = await node(
    CLI,
    "localize",
    "--recording",
    recording,
    "--event",
    "spike",
    "--no-cache",
    "--out",
    out,
  );
  expect(JSON.parse(readFileSync(out, "utf8")).peak.place).toMatch(/^left temporal lobe/);
  expect(stdout).toContain("left temporal lobe");
});
