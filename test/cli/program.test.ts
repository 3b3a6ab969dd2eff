import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { spiralPoints, THREE_LAYERS, writeSphereStudy } from "../../testbed/heads.js";
import { headfield, scratchFolder, startHeadfield } from "../support/run.js";

const studyIn = (folder: string) =>
  writeSphereStudy(folder, THREE_LAYERS, 1, spiralPoints(20, 0.1), spiralPoints(7, 0.04));

describe("a flag that is given twice", () => {
  test.each([
    ["localize", "--recording", "a.edf", "b.edf"],
    ["localize", "--seizure", "1,5", "9,12"],
    ["mesh", "--labels", "scalp=1", "skull=2"],
  ])("is refused where data would be dropped: %s %s", async (command, flag, first, second) => {
    const { status, stderr } = await headfield(command, flag, first, `${flag}=${second}`, "--out", "unused");
    expect([status, stderr]).toEqual([2, expect.stringMatching(`^error: ${flag}: .*"${first}" and "${second}"`)]);
  });

  test("overrides a setting with a warning", async () => {
    const folder = scratchFolder();
    const [out, stats] = [join(folder, "L.npy"), join(folder, "run.json")];
    const flags = ["--out", out, "--stats", stats, "--solver", "hodlr", "--solver", "dense"];
    const { status, stderr } = await headfield("leadfield", studyIn(folder), ...flags);
    expect([status, JSON.parse(readFileSync(stats, "utf8")).solver]).toEqual([0, "dense"]);
    expect(stderr).toMatch(/warning: --solver: .*"hodlr" and "dense"\. The last is used/);
  });

  test("passes in silence with the same value, or if it makes a list", async () => {
    const flags = "--recording absent.edf --recording ./absent.edf --event a --event b --band 1,40 --band 1:40";
    const { stderr } = await headfield("localize", ...flags.split(" "), "--out", join(scratchFolder(), "r.json"));
    expect(stderr).toMatch(/absent\.edf: There is no such file/);
    expect(stderr).not.toMatch(/more than once/);
  });
});

test("a usage error does not pass control characters to the terminal", async () => {
  expect((await headfield("inspect", "a", "--x\x1b[2J")).stderr).toContain("--x\uFFFD[2J");
});

/** Runs leadfield with `code` in place of one function of the file system, and signals it when that says "here". */
async function interrupted(signal: NodeJS.Signals, name: string, code: string) {
  const [folder, outputs] = [scratchFolder(), scratchFolder()];
  writeFileSync(
    join(folder, "slow.mjs"),
    `import fs from "node:fs";
    import { syncBuiltinESMExports } from "node:module";
    const real = fs.promises.${name};
    fs.promises.${name} = async (...args) => { ${code}; return real(...args); };
    syncBuiltinESMExports();`,
  );
  const { child, finished } = startHeadfield(["leadfield", studyIn(folder), "--out", join(outputs, "L.npy")], {
    NODE_OPTIONS: `--import=${pathToFileURL(join(folder, "slow.mjs"))}`,
  });
  child.stderr.on("data", (text: string) => text.includes("here") && child.kill(signal));
  return { ...(await finished), files: readdirSync(outputs) };
}

test.each(["SIGINT", "SIGTERM"] as const)("%s ends work that never looks up", async (signal) => {
  const endless = `if (String(args[0]).endsWith(".off")) { fs.writeSync(2, "here"); for (;;); }`;
  const { status, stderr, files } = await interrupted(signal, "readFile", endless);
  expect([status, files]).toEqual([130, []]);
  expect(stderr).toContain("Stopped.");
});

test("outputs that are being written to a slow disk are finished first", async () => {
  const slow = `if (args[1].endsWith("L.npy")) { fs.writeSync(2, "here"); await new Promise((go) => setTimeout(go, 2500)); }`;
  expect((await interrupted("SIGTERM", "rename", slow)).files).toEqual(["L.npy", "L.npy.json"]);
});
