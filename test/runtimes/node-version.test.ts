import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { packagePath } from "../../host/package.js";

/** Runs a script under this Node, which claims another version. */
function runAs(version: string, script: string, ...args: string[]) {
  const claim = `data:text/javascript,Object.defineProperty(process.versions, "node", { value: "${version}" })`;
  return spawnSync(process.execPath, ["--import", claim, packagePath(script), ...args], { encoding: "utf8" });
}

test.each([
  ["dist/cli.js", 2],
  ["scripts/setup.js", 2],
  ["dist/index.js", 1],
])("%s refuses Node 18, and says what it needs", (script, expected) => {
  const { status, stdout, stderr } = runAs("18.19.0", script, "--version");
  expect([status, stdout]).toEqual([expected, ""]);
  expect(stderr).toMatch(/rror: headfield needs Node 20\.19 .* this is Node 18\.19\.0/);
});

test("the command warns of a release just before each least one in engines, and runs all the same", () => {
  const { engines } = JSON.parse(readFileSync(packagePath("package.json"), "utf8"));
  const least = [...engines.node.matchAll(/(\d+)\.(\d+)\.0/g)];
  expect(least).toHaveLength(2);
  for (const [version, major, minor] of least) {
    expect(runAs(version, "dist/cli.js", "--version")).toMatchObject({ status: 0, stderr: "" });
    const { status, stderr } = runAs(`${major}.${minor - 1}.0`, "dist/cli.js", "--version");
    expect([status, stderr]).toEqual([0, expect.stringMatching(`^warning: .*${major}\\.${minor} or`)]);
  }
});
