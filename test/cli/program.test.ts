import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { headfield, scratchFolder } from "../support/run.js";
import { studyIn } from "./support.js";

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
