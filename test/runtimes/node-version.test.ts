import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { packagePath } from "../../host/package.js";

/** Runs a script under this Node, which claims another version. */
function runAs(version: string, script: string, ...args: string[]) {
  const claim = `data:text/javascript,Object.defineProperty(process.versions, "node", { value: "${version}" })`;
  return spawnSync(process.execPath, ["--import", claim, packagePath(script), ...args], { encoding: "utf8" });
}

const { engines } = JSON.parse(readFileSync(packagePath("package.json"), "utf8"));
const LEAST = Number(/^>=(\d+)$/.exec(engines.node)![1]);

test.each([
  ["dist/cli.js", 2],
  ["scripts/setup.js", 2],
  ["dist/index.js", 1],
])("%s refuses the Node before the least one in engines, and says what it needs", (script, expected) => {
  const { status, stdout, stderr } = runAs(`${LEAST - 1}.9.0`, script, "--version");
  expect([status, stdout]).toEqual([expected, ""]);
  expect(stderr).toContain(`rror: headfield needs Node ${LEAST} or later, and this is Node ${LEAST - 1}.9.0.`);
});

test.each([LEAST, LEAST + 1])("the command runs under Node %i without a word", (major) => {
  expect(runAs(`${major}.0.0`, "dist/cli.js", "--version")).toMatchObject({ status: 0, stderr: "" });
});
