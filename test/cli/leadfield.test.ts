import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readNpy } from "../../core/formats/binary/npy.js";
import { maximum } from "../../core/math/statistics.js";
import { predictForward } from "../../host/forward.js";
import { sphereGain, sphereModel, spiralPoints, THREE_LAYERS, writeSphereStudy } from "../../testbed/heads.js";
import { relativeErrors } from "../../testbed/relative-errors.js";
import { headfield, scratchFolder, startHeadfield } from "../support/run.js";

const ELECTRODES = spiralPoints(20, 0.1);
const SOURCES = spiralPoints(7, 0.04);

function study(level: number) {
  const folder = scratchFolder();
  const path = writeSphereStudy(folder, THREE_LAYERS, level, ELECTRODES, SOURCES);
  const inputs = new Set(readdirSync(folder));
  return {
    path,
    at: (name: string) => join(folder, name),
    outputs: () => readdirSync(folder).filter((name) => !inputs.has(name)),
  };
}

test("leadfield writes the gain in SI units and the run's statistics, with results on stdout and progress on stderr", async () => {
  const { path, at } = study(3);
  const { status, stdout, stderr } = await headfield(
    "leadfield",
    path,
    "--out",
    at("new/L.npy"),
    "--stats",
    at("run.json"),
    "--no-cache",
    "--threads",
    "2",
  );
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(/^Wrote .*L\.npy: 20 electrodes and 7 sources, in [\d.]+ s\.\n$/);
  expect(stderr).toMatch(/Factorising/);
  const { shape, values } = readNpy(readFileSync(at("new/L.npy")), "L.npy");
  expect(shape).toEqual([20, 21]);
  expect(maximum(relativeErrors(values, sphereGain(THREE_LAYERS, ELECTRODES, SOURCES), 7))).toBeLessThan(0.01);

  const stats = JSON.parse(readFileSync(at("run.json"), "utf8"));
  expect(stats).toMatchObject({ unknowns: 4486, formulation: "symmetric", solver: "dense", iterations: null });
  expect(stats.storedBytes).toBeLessThan(2 * 4486 ** 2);
  expect(Object.keys(stats.seconds)).toEqual(
    expect.arrayContaining(["reading", "assembly", "factorization", "sources"]),
  );
  const predicted = predictForward(sphereModel(THREE_LAYERS, 3, ELECTRODES, SOURCES), { threads: 2 });
  expect(Math.abs(Math.log(predicted.bytes / stats.peakBytes))).toBeLessThan(Math.log(1.5));
});

test.each([
  { flags: ["--solver", "magic"], cause: /Allowed choices are auto, dense/ },
  { flags: ["--threads", "two"], cause: /whole number/ },
  { flags: ["--threads", "0"], cause: /whole number/ },
  { flags: ["--tolerance", "5"], cause: /out of range/ },
  { flags: ["--out", "L.txt"], cause: /No leadfield format/ },
  { flags: ["--stats", "study.json"], cause: /is an input/ },
  { flags: ["--out", "study.json/L.npy"], cause: /not a folder/ },
])("$flags exits with 2, shows no stack and leaves nothing", async ({ flags: [flag, value], cause }) => {
  const { path, at, outputs } = study(1);
  const { status, stdout, stderr } = await headfield(
    "leadfield",
    path,
    "--out",
    at("L.npy"),
    flag,
    ["--out", "--stats"].includes(flag) ? at(value) : value,
  );
  expect([status, stdout, outputs()]).toEqual([2, "", []]);
  expect(stderr).toMatch(cause);
  expect(stderr).not.toMatch(/^\s+at |Integrating/m);
});

test("an option that an unset variable left empty is refused", async () => {
  const { path } = study(0);
  expect(await headfield("compare", path, path, "--out", "")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--out: It was given an empty value"),
  });
});

test("too little memory is bad input, found before solving", async () => {
  const { path, at, outputs } = study(1);
  const { status, stderr } = await startHeadfield(["leadfield", path, "--out", at("L.npy")], {
    HEADFIELD_MEMORY_GB: "0.01",
  }).finished;
  expect([status, outputs()]).toEqual([2, []]);
  expect(stderr).toMatch(/would need about \d+ MB, and 10 MB is available/);
});

test("Ctrl-C stops a run, and an earlier output survives", async () => {
  const { path, at, outputs } = study(4);
  writeFileSync(at("L.npy"), "earlier");
  const { child, finished } = startHeadfield(["leadfield", path, "--out", at("L.npy"), "--solver", "dense"]);
  child.stderr.on("data", (text: string) => text.includes("Assembling") && child.kill("SIGINT"));
  const { status, stderr } = await finished;
  expect([status, outputs(), readFileSync(at("L.npy"), "utf8")]).toEqual([130, ["L.npy"], "earlier"]);
  expect(stderr).toMatch(/Stopped\./);
});

test("help names every command, and a wrong one is a usage error", async () => {
  const { status, stdout } = await headfield("--help");
  expect(status).toBe(0);
  for (const command of ["demo", "leadfield", "localize", "check", "inspect", "mesh"])
    expect(stdout).toContain(command);
  expect((await headfield("leadfield")).status).toBe(2);
});
